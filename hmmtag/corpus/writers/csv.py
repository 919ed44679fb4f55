"""CSV for spreadsheets: a row for each word. `vertical` reads it back."""

import re
from collections.abc import Sequence
from itertools import count

import numpy as np

from hmmtag.arrays import Array, Bools, objects, owners_of
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import NO_TAG, Batch, Strings
from hmmtag.corpus.block import Block
from hmmtag.corpus.formats.word_rows import HEADER, UNWRITABLE, escape
from hmmtag.corpus.metadata import as_text
from hmmtag.corpus.writers import probabilities
from hmmtag.corpus.writers.base import WriteOptions, Writer
from hmmtag.corpus.writers.printing import (
    csv_cell,
    interleave,
    numerals,
    positions,
)
from hmmtag.corpus.writers.shaping import is_kept
from hmmtag.errors import visible

# These stand for sentences' numbers until the output is in order. Input never holds a NUL.
NEXT_SENTENCE, SAME_ID = "\0+", "\0="
NUMBER = re.compile(r"[-+]?[0-9.,]++(?:[eE][-+]?[0-9]++)?%?|-")
DOCUMENT_FIELDS = {"row": "row", "id": "id", "column": "text_column"}  # by their columns' names


class CsvWriter(Writer):
    def start(self) -> bytes:
        """Without a byte-order mark, spreadsheets take a CSV file for a legacy code page."""
        usual = [*HEADER, *_further_columns(self.writing)]
        kept = [f"table_{name}" if name in usual else name for name in self.writing.kept_columns]
        return (
            "\ufeff" * self.target.is_file + ",".join([*usual, *map(_kept_cell, kept)]) + "\n"
        ).encode()

    @staticmethod
    def piece(batch: Batch, writing: WriteOptions, blocks: Sequence[Block] = ()) -> bytes:
        if not batch.size:
            return b""
        further, is_written = _further_columns(writing), is_kept(batch, writing)
        return _write(batch, further, writing.kept_columns, is_written).encode()

    def add(self, piece: bytes) -> bytes:
        first, *parts = piece.split(NEXT_SENTENCE.encode())
        mark, numbers = SAME_ID.encode(), count(self.sentences + 1)
        self.sentences += len(parts)
        return b"".join([first, *(part.replace(mark, b"%d" % next(numbers)) for part in parts)])


def _further_columns(writing: WriteOptions) -> list[str]:
    probs, language = ["probs", "confidence"] * writing.probs, ["language"] * writing.is_mixed
    return [*writing.also, *probs, *writing.row_columns, *language]


def _write(batch: Batch, further: Sequence[str], kept: Sequence[str], is_written: Bools) -> str:
    """`further` names the columns after the tag, and `kept` those of a table that follow them."""
    sentence, position = owners_of(batch.lengths), positions(batch)

    def of_documents(field: str) -> Array:
        values = Categorical.of([getattr(document, field) for document in batch.documents])
        return _cells(values.mapped(lambda value: visible(str(value))), "").take(sentence)

    columns = [
        of_documents("source"),
        objects([SAME_ID]).repeat(batch.size),
        numerals(position + 1).array(),
        _cells(batch.words, ""),
        _cells(batch.given_tags, NO_TAG),
    ]
    for name in further:
        if name == "probs" and batch.probs:
            columns.append(_cells(Categorical.of(probabilities.as_text(batch.probs).tolist()), ""))
        elif name == "confidence" and batch.probs:
            columns.append(probabilities.of_chosen(batch.probs, batch.given_tags))
        elif name == "language":
            columns.append(objects([one or "" for one in batch.languages or ()]).take(sentence))
        elif name in DOCUMENT_FIELDS:
            columns.append(of_documents(DOCUMENT_FIELDS[name]))
        else:
            columns.append(_cells(batch.layers()[name], "_"))
    for name in kept:
        cells = [_kept_cell(document.kept.get(name)) for document in batch.documents]
        columns.append(objects(cells).take(sentence))
    if not is_written.all():
        columns = [column.compress(is_written) for column in columns]
    # A sentence takes up its number even if none of its words is written.
    steps = np.diff(sentence.compress(is_written) + 1, prepend=0, append=len(batch.lengths))
    advances = objects([NEXT_SENTENCE]).repeat(len(steps)) * steps
    parts = [part for column in columns for part in (",", column)][1:]
    return interleave(advances[:-1], *parts, "\n") + str(advances[-1])


def _kept_cell(value: object) -> str:
    return csv_cell(harmless(value))


def harmless(value: object) -> str:
    """The cell as it was, unless a spreadsheet would run it. A negative number is safe."""
    text = UNWRITABLE.sub("\ufffd", as_text(value))
    is_formula = text.lstrip().startswith(tuple("-=+@")) and not NUMBER.fullmatch(text)
    return "'" + text if is_formula else text


def _cells(strings: Strings, missing: str) -> Array:
    cells = [csv_cell(escape(text)) for text in strings.values]
    return Categorical(cells, strings.codes).array(missing)
