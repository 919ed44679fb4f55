"""The unit of reading: some whole sentences as text, with all that is needed to parse them."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias

from hmmtag.corpus.batch import Document
from hmmtag.corpus.input.encodings import Knows
from hmmtag.corpus.input.original import Original
from hmmtag.corpus.omissions import Omissions
from hmmtag.corpus.prose import Prose
from hmmtag.errors import InputError, OptionError, quoted

NAMED_COLUMNS = ("upos", "xpos", "upos+feats")
# Where each paragraph starts, in characters or sentences, and its language.
Languages: TypeAlias = tuple[tuple[int, str | None], ...]


class ReadOptions(NamedTuple):
    """How the user asked for input to be read. A column is a name, or a number from 1."""

    format: str = "auto"
    encoding: str | None = None
    separator: str | None = None
    column: str | None = None
    word_column: str | None = None
    text_columns: tuple[str, ...] = ()
    fields: tuple[str, ...] = ()  # those that any option names
    sheet: str | None = None
    skip_bad: bool = False

    # What the command knows:
    model_column: str | None = None  # the CoNLL-U column to use where `column` names none
    model_tags: frozenset[str] = frozenset()
    count_tokens: Callable[[list[str]], list[int]] | None = None  # the model's, in each line
    knows: Knows | None = None  # whether the model knows each of some words
    tagged: bool | None = True  # whether the input is meant to have tags; None if it may or not
    symbols: bool = False  # untagged lines are sequences of symbols, not prose or columns
    expects_columns: bool = False  # lines with TABs need no tags in them to be vertical input
    keeps_tags: bool = False  # the input's tags are to stay, so its rows may be TreeTagger's
    reads_any_tags: bool = False  # those that a corpus has, whichever the model's are
    keeps_source: bool = False  # XML is to be written back, so its blocks carry its text
    may_lack_sheet: bool = False  # --sheet may be meant for another workbook
    is_sheet: bool = False  # the separator is a workbook's, and no hint from the user
    part: str | None = None  # the file to take from a treebank's folder: "train", "dev" or "test"
    also: tuple[str, ...] = ()  # the layers to read beside the tags

    def for_companion(self, conllu_column: str | None) -> "ReadOptions":
        """For a second file that goes with the first, but may be in another format."""
        column = None if conllu_column else self.column
        return ReadOptions(
            encoding=self.encoding,
            column=column,
            skip_bad=self.skip_bad,
            model_column=conllu_column,
            also=self.also,
        )


class TextTable(NamedTuple):
    """How a table of texts is laid out. Its columns are given by their places, from 0."""

    separator: str | None  # None for JSON
    columns: tuple[str, ...]  # their names; with no header, their numbers
    texts: tuple[int, ...]
    id: int | None
    rows_before: int = 0  # the header, and any rows above it
    has_quotes: bool = True
    is_array: bool = False  # JSON: one array, and not an object a line


class RowLayout(NamedTuple):
    """How the rows of a file with a word on each line are laid out."""

    # How a line divides: "separated" at each separator, "aligned" by runs of separators, or as
    # one "pair" such as a_DT.
    cells: str = "separated"
    # What ends a sentence: "blank", "id", "index", "SENT" or "stop". See `vertical.opens_sentence`.
    ends_at: str = "blank"
    width: int = 1  # how many cells most rows have
    first_line: int = 1  # the lines before this one are a title and a header
    id_index: int | None = None  # a column that names the sentence
    position_index: int | None = None  # a column that numbers the words of each sentence
    has_id_lines: bool = False  # each sentence stands under a line that names it
    has_candidates: bool = False  # a row may give several tags, each perhaps with its lemma
    needs_tags: bool = False  # a row without a tag is an error


class Layout(NamedTuple):
    """What the start of a file showed about how all of it is laid out."""

    format: str
    separator: str | None = None  # between word and tag, or between columns; None for spaces
    markup: frozenset[str] = frozenset()  # the elements that stand on lines of their own

    # For every format that has columns or keys:
    columns: tuple[str, ...] = ()  # their names
    word_index: int = 0
    tag_index: int | None = None
    also: tuple[tuple[str, int], ...] = ()  # each layer that was asked for, with its column

    # For one format each:
    column: str | None = None  # CoNLL-U: the name of the tag column
    is_array: bool = False  # JSON: one array, and not an object a line
    table: TextTable | None = None  # a table of texts
    rows: RowLayout = RowLayout()  # vertical

    def with_rows(self, **changes: Any) -> "Layout":
        return self._replace(rows=self.rows._replace(**changes))


class Block(NamedTuple):
    text: str  # with LF line ends
    layout: Layout
    source: str
    line: int = 1  # where the text starts in its file
    offset: int = 0  # the same, in characters
    idle: bool = False  # the input has paused here, so someone may be waiting for an answer
    skip_bad: bool = False
    omissions: Omissions | None = None
    prose: Prose | None = None  # of a document or a table, which the reader has parsed already
    original: Original | None = None  # what has been read of the file since the block before
    has_bom: bool = False  # its file starts with UTF-8's byte-order mark
    line_end: str = "\n"  # in its file
    document: Document | None = None  # the text that an earlier block left open
    answers: range = range(0)  # the lines that each need an answer, even if they are blank
    languages: Languages | None = None  # under -m mixed

    def without_boms(self) -> str:
        """The text, less the byte-order marks that joining files leaves."""
        return self.text.replace("\n\ufeff", "\n").removeprefix("\ufeff")

    def lines(self) -> Iterator[tuple[int, str]]:
        """Numbered lines, ending with an empty one."""
        return enumerate((self.without_boms() + "\n").split("\n"), self.line)

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.source}:{line}: {message}")

    def leave_out(self, what: str) -> None:
        if self.omissions:
            self.omissions.count(what)

    @contextmanager
    def one_sentence(self) -> Iterator[None]:
        """Around the reading of a sentence, which the user may have asked to skip if it is bad."""
        try:
            yield
        except InputError as error:
            if not self.skip_bad:
                raise InputError(f"{error} (--skip-bad leaves such sentences out)") from None
            if self.omissions:
                self.omissions.skip(str(error))


def checked_column(column: str | int | None) -> str | None:
    if column is None:
        return None
    name = str(column).strip().lower()
    if re.fullmatch("-?[0-9]*", name) and not re.fullmatch("[1-9][0-9]{0,3}", name):
        raise OptionError(f"there is no column {quoted(name)}; give a name, or a number from 1")
    return name


def split_on_spaces(line: str) -> list[str]:
    """Like `str.split`, but a no-break space or U+2028 stays in its word."""
    if "\t" in line or "  " in line:
        return [word for word in line.replace("\t", " ").split(" ") if word]
    return line.strip(" ").split(" ")


def after_last_line(text: str) -> int:
    return text.rfind("\n") + 1
