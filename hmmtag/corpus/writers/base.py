"""What every writer is given, and what it offers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import Block
from hmmtag.corpus.writers.printing import Numbering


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
    # CSV's further columns for a table of texts: those that name the text, and the table's own.
    row_columns: tuple[str, ...] = ()
    kept_columns: tuple[str, ...] = ()


class Writer(ABC):
    """Writes one output: a start, a piece for each batch, and an end.

    Making a piece needs nothing but its batch, so any worker can do it. Whatever depends on earlier
    batches, such as the numbers of sentences, is left to `add`, which gets the pieces in order.
    """

    def __init__(self, writing: WriteOptions, is_file: bool = False) -> None:
        self.writing, self.is_file = writing, is_file
        self._numbering = Numbering()

    @staticmethod
    @abstractmethod
    def piece(batch: Batch, writing: WriteOptions, blocks: Sequence[Block] = ()) -> Any:
        """The batch was read from these blocks. A piece is its bytes, unless `add` wants more."""

    def start(self) -> bytes:
        return b""

    def add(self, piece: Any) -> bytes:
        return self._numbering(piece)

    def end(self) -> bytes:
        return b""
