"""The unit of reading: some whole sentences as text, with all that is needed to parse them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hmmtag.errors import InputError, OptionError, quoted

NAMED_COLUMNS = ("upos", "xpos", "upos+feats")


class Reading(NamedTuple):
    """How the user asked for input to be read."""

    format: str = "auto"
    encoding: str | None = None
    separator: str | None = None
    column: str | None = None
    word_column: int | None = None
    model_column: str | None = None  # the CoNLL-U column to use where `column` names none
    tagged: bool | None = True  # whether the input is meant to have tags; None if it may or not
    symbols: bool = False  # untagged lines are sequences of symbols, not prose or columns
    mix_parts: bool = False  # whether a folder's train, dev and test files may be read as one

    def for_companion(self, conllu_column: str | None) -> "Reading":
        """For a second file that goes with the first, but may be in another format."""
        column = None if conllu_column else self.column
        return Reading(encoding=self.encoding, column=column, model_column=conllu_column)


class Layout(NamedTuple):
    """What the start of a file showed about how all of it is laid out."""

    format: str
    separator: str | None = None  # between word and tag, or between columns
    column: str | None = None  # CoNLL-U: the tag column
    columns: tuple[str, ...] = ()  # CoNLL-U: the columns' names; vertical: the header row
    word_index: int = 0
    tag_index: int = 1
    sentence_index: int | None = None  # vertical: a column whose change starts a sentence
    width: int = 0  # vertical: cells in a row, where that must not vary
    first_line: int = 1  # vertical: lines before this are a title and a header
    ends_at_sent: bool = False  # vertical: the tag SENT ends a sentence
    needs_tags: bool = False  # vertical: a row without a tag is an error


class Block(NamedTuple):
    text: str  # with LF line ends
    layout: Layout
    source: str
    line: int  # where the text starts in its file
    offset: int  # the same, in characters
    idle: bool = False  # the input has paused here, so someone may be waiting for an answer

    def without_boms(self) -> str:
        """The text, less the byte-order marks that joining files leaves."""
        return self.text.replace("\n\ufeff", "\n").removeprefix("\ufeff")

    def lines(self) -> Iterator[tuple[int, str]]:
        """Numbered lines, ending with an empty one."""
        return enumerate((self.without_boms() + "\n").split("\n"), self.line)

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.source}:{line}: {message}")


def checked_column(column: str | int | None) -> str | None:
    if column is None:
        return None
    name = str(column).lower()
    if name not in NAMED_COLUMNS and not re.fullmatch("[1-9][0-9]{0,3}", name):
        raise OptionError(
            f"there is no column {quoted(name)}; use upos, xpos, upos+feats or a number from 1"
        )
    return name


def split_on_spaces(line: str) -> list[str]:
    """Like `str.split`, but a no-break space or U+2028 stays in its word."""
    if "\t" in line or "  " in line:
        return [word for word in line.replace("\t", " ").split(" ") if word]
    return line.strip(" ").split(" ")


def after_last_line(text: str) -> int:
    return text.rfind("\n") + 1


def after_last(pattern: str, text: str) -> int:
    """Where the last whole line that matches `pattern` ends; 0 if there is none."""
    found = re.match(rf"(?s:.*)^(?:{pattern})\n", text, re.MULTILINE)
    return found.end() if found else 0
