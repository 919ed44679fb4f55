"""Lemmas with spaces between them, as a topic model takes them."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from hmmtag.arrays import owners_of, split
from hmmtag.corpus.batch import NO_TAG, Batch, Document
from hmmtag.corpus.block import Block
from hmmtag.corpus.metadata import kept_field
from hmmtag.corpus.writers.base import Target, WriteOptions, Writer
from hmmtag.corpus.writers.csv import harmless
from hmmtag.corpus.writers.printing import tsv_cell
from hmmtag.corpus.writers.shaping import is_kept

Line = tuple[Document, list[str]]


class LemmasWriter(Writer):
    """A line for each sentence, or for each cell of a table, so that lines match their sources.

    With `per_text`, a piece is a list of lines, since a text may run on into the next one.
    """

    def __init__(self, writing: WriteOptions, target: Target) -> None:
        super().__init__(writing, target)
        self._text: object = None  # the one whose line is open
        self._has_lemmas = False  # on that line

    @staticmethod
    def piece(batch: Batch, writing: WriteOptions, blocks: Sequence[Block] = ()) -> Any:
        lines = list(zip(batch.documents, _sentences(batch, writing)))
        if blocks and blocks[0].layout.table:
            lines = _by_cell(lines, blocks)
        if writing.per_text:
            return lines
        texts = (_fields(document, writing) + " ".join(lemmas) for document, lemmas in lines)
        return "".join(text + "\n" for text in texts).encode()

    def add(self, piece: bytes | list[Line]) -> bytes:
        if isinstance(piece, bytes):
            return piece
        parts: list[str] = []
        for document, lemmas in piece:
            if document.text != self._text:
                parts += "\n" * (self._text is not None), _fields(document, self.writing)
                self._text, self._has_lemmas = document.text, False
            if lemmas:
                parts += " " * self._has_lemmas, " ".join(lemmas)
                self._has_lemmas = True
        return "".join(parts).encode()

    def end(self) -> bytes:
        return b"\n" * (self._text is not None)


def _by_cell(lines: list[Line], blocks: Sequence[Block]) -> list[Line]:
    """With an empty line for each cell that has no words."""
    cells: dict[object, Line] = {}
    for block in blocks:
        for row in block.prose.rows if block.prose else ():
            cells[row.text, row.text_column] = row, []
    lemmas_of = defaultdict[object, list[str]](list)
    for document, lemmas in lines:
        key = document.text, document.text_column
        lemmas_of[key] += lemmas
        cells[key] = document, lemmas_of[key]
    return list(cells.values())


def _fields(document: Document, writing: WriteOptions) -> str:
    return "".join(
        tsv_cell(harmless(kept_field(document, name))) + "\t" for name in writing.kept_columns
    )


def _sentences(batch: Batch, writing: WriteOptions) -> list[list[str]]:
    """A lemma of several words is joined by underscores, so that it stays one term."""
    if not batch.lemma:
        return []
    kept = is_kept(batch, writing)
    lemmas = batch.lemma.mapped(lambda lemma: "_".join(lemma.split())).array(NO_TAG)
    lengths = np.bincount(owners_of(batch.lengths)[kept], minlength=len(batch.lengths))
    return split(lemmas[kept].tolist(), lengths.tolist())
