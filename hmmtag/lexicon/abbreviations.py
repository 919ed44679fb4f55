"""A user's abbreviations, one a line."""

import os
from collections.abc import Iterable

from hmmtag.corpus.input.decoding import read_text, with_lf
from hmmtag.corpus.input.source import name_of
from hmmtag.errors import InputError, quoted
from hmmtag.files import PathLike
from hmmtag.writing_systems import is_letters_or_digits


def read_abbreviations(path: PathLike, encoding: str | None = None) -> list[str]:
    name = os.fspath(path)
    lines = with_lf("".join(text for text, _ in read_text(name, encoding))).split("\n")
    return checked_abbreviations(lines, f"{name_of(name)}:")


def checked_abbreviations(lines: Iterable[str], place: str = "abbreviation ") -> list[str]:
    """Each with its full stop. Of one with spaces, such as "et al.", the parts that have stops."""
    abbreviations = []
    for number, line in enumerate(lines, 1):
        parts = line.split() if isinstance(line, str) else [""]
        if not parts or parts[0] == "#":
            continue
        stopped = [part for part in parts if part.endswith(".")]
        stopped = stopped if len(parts) > 1 else [parts[0].removesuffix(".") + "."]
        if not stopped or not all(is_letters_or_digits(part[0]) for part in stopped):
            raise InputError(
                f"{place}{number}: {quoted(str(line))} is not an abbreviation; "
                "list them one by one, as in Prof."
            )
        abbreviations += stopped
    return abbreviations
