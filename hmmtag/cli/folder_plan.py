"""Which output each input gets under `-o FOLDER/`, worked out before anything is written."""

import os
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from hmmtag.cli import console
from hmmtag.corpus.input.folders import is_tagged_or_empty, listed_names
from hmmtag.corpus.reader import Reader
from hmmtag.corpus.writers.registry import FORMATS
from hmmtag.errors import HmmtagError, OptionError
from hmmtag.files import suffix_of

# A program would try to open these as what they are not, so their outputs get one more suffix.
BINARY_SUFFIXES = (".docx", ".odt", ".epub", ".pdf", ".xlsx", ".eml", ".ipynb")


def plan_outputs(
    folder: str, named: Sequence[str], reader: Reader, to: str | None
) -> dict[str, str]:
    """Each input's output, under the path that it has from the folder that all inputs share.

    An earlier run's outputs are taken off the reader's list.
    """
    if "-" in reader.files:
        raise OptionError(
            "-o FOLDER/ needs input files, whose names it takes; name some, or give -o a file"
        )
    _real.cache_clear()
    places = list(map(_absolute, named))
    try:
        root = Path(os.path.commonpath([one if one.is_dir() else one.parent for one in places]))
    except ValueError:
        raise OptionError(
            "-o FOLDER/ keeps the inputs' paths from the folder that they share, and these are on "
            "different drives; tag each drive's files in a run of their own"
        ) from None
    outputs = {}
    for name in reader.files:
        output = Path(folder) / _absolute(name).relative_to(root)
        if suffix := to and (FORMATS[to].suffix if to in FORMATS else f".{to}"):
            output = output if suffix_of(name) == suffix else output.with_name(output.name + suffix)
        elif output.suffix.lower() in BINARY_SUFFIXES:
            suffix = to if to in ("conllu", "jsonl", "csv") else "txt"
            output = output.with_name(f"{output.name}.{suffix}")
        outputs[name] = str(output)

    target = _real(folder)
    is_inside_inputs = any(_real(name) in target.parents for name in named)
    of_others = {_real(path) for name, path in outputs.items() if _real(path) != _real(name)}
    skip_earlier_outputs(
        reader,
        [
            name
            for name in reader.files
            if name not in named
            and (_real(name) in of_others or (is_inside_inputs and target in _real(name).parents))
        ],
    )
    outputs = {name: outputs[name] for name in reader.files}
    reader.files = list(outputs)  # each once, though it may have been named twice
    _refuse_clashes(outputs)
    return outputs


def skip_earlier_outputs(reader: Reader, in_place_of_output: list[str]) -> None:
    """Of the inputs that lie where output goes, leave out those that look like output."""
    earlier = {name for name in in_place_of_output if is_tagged_or_empty(name, reader.reading)}
    if earlier:
        reader.files = [name for name in reader.files if name not in earlier]
        console.note(
            f"skipped {len(earlier):,} as the output of an earlier run: "
            + listed_names([Path(name) for name in sorted(earlier)])
        )


def _refuse_clashes(outputs: dict[str, str]) -> None:
    """An output may replace its own input, which is then kept as a backup, but no other."""
    taken = {_real(name): name for name in outputs}
    for name, output in outputs.items():
        other = taken.setdefault(_real(output), name)
        if _real(other) != _real(name):
            raise HmmtagError(
                f"{output}: the output for {name} would replace {other} or its output; "
                "give -o a folder outside the inputs"
            )


def _absolute(path: str) -> Path:
    """With no links followed, so that a linked file keeps the place that it has in its folder."""
    return Path(os.path.abspath(path))  # noqa: PTH100


@cache
def _real(path: str) -> Path:
    return Path(os.path.realpath(path))
