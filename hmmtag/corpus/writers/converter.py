"""Rewrite a corpus in another format, refusing what that format cannot hold."""

from itertools import zip_longest
from typing import TypeAlias

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import Block, Layout, ReadOptions
from hmmtag.corpus.detect.decision import layout_of
from hmmtag.corpus.formats.conllu import column_for
from hmmtag.corpus.formats.registry import read
from hmmtag.corpus.writers.base import Target, WriteOptions
from hmmtag.corpus.writers.registry import writer_for
from hmmtag.errors import InputError, quoted
from hmmtag.spelling import composed

Pairs: TypeAlias = list[list[tuple[str, str | None]]]


class Converter:
    """Writes batches. Each is read back first, to be sure that nothing is lost."""

    def __init__(self, column: str | None = None) -> None:
        self._column = column
        self._layouts: dict[str | None, Layout] = {}

    def __call__(self, batch: Batch, writing: WriteOptions) -> bytes:
        self._column = (
            self._column or batch.documents[0].column or column_for(batch.given_tags.values)
        )
        writing = writing._replace(column=self._column)
        text: bytes = writer_for(writing).piece(batch, writing)
        if not self._survives(batch, text, writing):
            raise self._first_loss(batch, writing)
        return text

    def _survives(self, batch: Batch, text: bytes, writing: WriteOptions) -> bool:
        return self._read_back(text, writing) == _pairs(batch)

    def _read_back(self, written: bytes, writing: WriteOptions) -> Pairs:
        name = writing.format or ""
        writer = writer_for(writing)(writing, Target())
        text = (writer.start() + writer.add(written) + writer.end()).decode()
        column = writing.column if name == "conllu" else None
        reading = ReadOptions(
            "vertical" if name == "csv" else name, None, writing.tag_separator, column
        )
        try:
            if name not in self._layouts:
                self._layouts[name] = layout_of(text, reading, "output")
            batch = read(Block(text, self._layouts[name], "output"))
        except InputError:
            return []
        assert isinstance(batch, Batch)
        return _pairs(batch)

    def _first_loss(self, batch: Batch, writing: WriteOptions) -> InputError:
        """Halves the batch until one sentence is left that does not survive."""
        piece = writer_for(writing).piece
        while len(batch.lengths) > 1:
            middle = len(batch.lengths) // 2
            first = batch.select(range(middle))
            survives = self._survives(first, piece(first, writing), writing)
            batch = batch.select(range(middle, len(batch.lengths))) if survives else first
        (written,) = _pairs(batch)
        echo = next(iter(self._read_back(piece(batch, writing), writing)), [])
        word, _ = next((a or b for a, b in zip_longest(written, echo) if a != b), written[0])
        return InputError(
            f"{batch.place(0)}: the {writing.format} format cannot hold {quoted(word)} "
            "with its tag, which would read back differently; use --to jsonl"
        )


def _pairs(batch: Batch) -> Pairs:
    """A word's accents may come back composed."""
    words = batch.words.mapped(composed)
    return batch.by_sentence(list(zip(words.tolist(), batch.given_tags.tolist())))
