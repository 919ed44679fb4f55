"""What the writers share: making text from a batch's arrays, with no loop over the tokens."""

from collections.abc import Sequence

import numpy as np

from hmmtag.arrays import Array, Ints, objects, ranges
from hmmtag.corpus.batch import Batch

# These stand for a sentence's number until the output is in order. Input never holds a NUL.
NEXT_ID, SAME_ID = "\0+", "\0="


class Numbering:
    """Gives new sentences their IDs, once their text is in its final order."""

    def __init__(self) -> None:
        self.count = 0

    def __call__(self, text: bytes) -> bytes:
        if b"\0" not in text:
            return text
        first, *parts = text.split(NEXT_ID.encode())
        numbers = [b"%d" % (self.count + number) for number in range(1, len(parts) + 1)]
        self.count += len(parts)
        same = SAME_ID.encode()
        return b"".join([first, *(id + part.replace(same, id) for id, part in zip(numbers, parts))])


def interleave(*columns: Array | str) -> str:
    """Row after row of the columns' strings. A plain string stands in every row."""
    merged: list[Array | str] = []  # the time goes by the number of pieces, so merge constant ones
    for column in columns:
        if merged and isinstance(column, str) and isinstance(merged[-1], str):
            merged[-1] += column
        else:
            merged.append(column)
    rows = next(len(column) for column in merged if not isinstance(column, str))
    table = np.empty((rows, len(merged)), object)
    for place, column in enumerate(merged):
        table[:, place] = column
    return "".join(table.ravel().tolist())


def separators(batch: Batch, between: str, last: str | Sequence[str]) -> Array:
    """(tokens,) what follows each token: `last` at the end of a sentence, or else `between`."""
    texts = objects([between]).repeat(batch.size)
    texts[batch.last_tokens] = last if isinstance(last, str) else objects(last)
    return texts


def before_sentences(batch: Batch, headings: Sequence[str]) -> Array:
    """(tokens,) a heading at each sentence's first token, and nothing at the others."""
    texts = objects([""]).repeat(batch.size)
    texts[batch.last_tokens + 1 - batch.lengths] = objects(headings)
    return texts


def by_sentence(batch: Batch, between: str, *columns: Array | str) -> list[str]:
    """A string for each sentence, from columns that hold no line break."""
    return interleave(*columns, separators(batch, between, "\n")).split("\n")[:-1]


def numerals(numbers: Ints) -> Array:
    """Small whole numbers as strings."""
    return objects(list(map(str, range(numbers.max(initial=0) + 1)))).take(numbers)


def positions(batch: Batch) -> Ints:
    """(tokens,) each token's place in its sentence, from 0."""
    return ranges(np.zeros_like(batch.lengths), batch.lengths)[0]


def csv_cell(text: str) -> str:
    """Some spreadsheets also split at a semicolon, or trim spaces."""
    needs_quotes = not text.isalnum() and (
        text != text.strip() or any(mark in text for mark in '",;\r\n')
    )
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text
