"""What every writer is given, and what it offers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import Block
from hmmtag.corpus.omissions import Omissions
from hmmtag.errors import InputError

if TYPE_CHECKING:
    from hmmtag.corpus.query.question import Question


class WriteOptions(NamedTuple):
    """How the user asked for output to be written."""

    format: str | None = None  # None until `registry.settled`
    column: str = "upos"
    dummy_tree: bool = False
    tag_separator: str | None = None
    preserve: bool = False
    names_files: bool = False  # there are several inputs
    also: tuple[str, ...] = ()
    probs: bool = False
    nbest: bool = False
    as_xpos: bool = False  # the XPOS layer stands where the tag goes
    surface: bool = False  # an item for each token as it was written, and not for each word
    only: frozenset[str] = frozenset()  # the tags whose words are written, if not all
    excepted: frozenset[str] = frozenset()  # and those whose words are not
    stop_words: frozenset[str] = frozenset()  # folded
    per_text: bool = False
    question: "Question | None" = None  # what `search` or `count` asks
    color: bool | None = None  # None to colour a terminal alone, until `registry.settled`
    in_place: bool = False  # the output is the input's XML, with tags put in
    tags: tuple[str, ...] = ()  # the model's
    main_tags: tuple[tuple[str, list[str]], ...] = ()  # with `as_xpos`: those of each of `tags`
    keeps_tags: bool = False  # the input's own
    language: str | None = None  # the code of the model's, if it is known
    is_mixed: bool = False  # each sentence has a language of its own
    is_selective: bool = False  # some sentences may be left out
    row_columns: tuple[str, ...] = ()  # CSV's further columns that name a table's text
    kept_columns: tuple[str, ...] = ()  # the fields to write
    text_columns: tuple[str, ...] = ()  # those of the kept ones that "all" alone has brought in


class UnwritableError(InputError):
    """One output cannot be written, though others may be."""


class Target(NamedTuple):
    """Where one output goes."""

    is_file: bool = False
    number: int = 1  # among the outputs of its run
    omissions: Omissions | None = None  # for what the format cannot hold


class Writer(ABC):
    """Writes one output: a start, a piece for each batch, and an end.

    Making a piece needs nothing but its batch, so any worker can do it. Whatever depends on earlier
    batches, such as the numbers of sentences, is left to `add`, which gets the pieces in order.
    """

    def __init__(self, writing: WriteOptions, target: Target) -> None:
        self.writing, self.target = writing, target
        self.sentences = 0  # so far, for a writer that numbers them
        self.is_full = False  # it wants no further piece

    @staticmethod
    @abstractmethod
    def piece(batch: Batch, writing: WriteOptions, blocks: Sequence[Block] = ()) -> Any:
        """The batch was read from these blocks. A piece is its bytes, unless `add` wants more."""

    def start(self) -> bytes:
        return b""

    def add(self, piece: Any) -> bytes:
        return bytes(piece)

    def end(self) -> bytes:
        return b""
