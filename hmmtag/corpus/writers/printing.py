"""What the writers share: making text from a batch's arrays, with no loop over the tokens."""

from collections.abc import Sequence

import numpy as np

from hmmtag.arrays import Array, Ints, as_ints, objects, offsets_of, ranges
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import NO_TAG, Batch, Strings

# These stand for sentences' numbers until the output is in order. Input never holds a NUL.
NEXT_SENTENCE, SAME_ID = "\0+", "\0="
NEXT_ID = NEXT_SENTENCE + SAME_ID
PIECES_AT_ONCE = 8192  # so that the arrays stay in the processor's cache
LONGEST_PIECE = 2000  # bytes; the arrays would take too much memory for longer ones


class Numbering:
    """Gives new sentences their IDs, once their text is in its final order."""

    def __init__(self) -> None:
        self.count = 0

    def __call__(self, text: bytes) -> bytes:
        if b"\0" not in text:
            return text
        first, *parts = text.split(NEXT_SENTENCE.encode())
        numbers = [b"%d" % (self.count + number) for number in range(1, len(parts) + 1)]
        self.count += len(parts)
        same = SAME_ID.encode()
        return b"".join([first, *(part.replace(same, id) for id, part in zip(numbers, parts))])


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


def join_pieces(pieces: Categorical[str]) -> bytes:
    """The items joined and in UTF-8, in half the time that strings take.

    The bytes of the distinct pieces stand in one array, and the text is taken from there.
    """
    encoded = list(map(str.encode, pieces.values))
    sizes, codes = list(map(len, encoded)), pieces.codes
    if not 0 < min(sizes) <= max(sizes) <= LONGEST_PIECE:
        return b"".join(Categorical(encoded, codes).tolist())
    letters, offsets = np.frombuffer(b"".join(encoded), np.uint8), offsets_of(as_ints(sizes))
    parts = []
    for first in range(0, len(codes), PIECES_AT_ONCE):
        some = codes[first : first + PIECES_AT_ONCE]
        start, stop = offsets.take(some), offsets.take(some + 1)
        # Each byte comes from the place after the one before it, except where a piece starts.
        places = offsets_of(stop - start)
        steps = np.ones(places[-1], np.intp)
        steps[places[:-1]] = start - np.append(0, stop[:-1] - 1)
        parts.append(letters.take(steps.cumsum()).tobytes())
    return b"".join(parts)


def distinct_rows(columns: Sequence[Strings]) -> Categorical[tuple[str, ...]]:
    """Each token's cells as one value, so that a writer formats each distinct row once."""
    key = np.zeros(len(columns[0].codes), np.intp)
    for column in columns:
        has_repeats = len(set(column.values)) < len(column.values)
        values, codes = column.mapped(str) if has_repeats else column
        key, bound = key * (len(values) + 1) + codes + 1, int(key.max(initial=0))
        if bound * (len(values) + 1) > 2**31:  # number the rows afresh, so that no key overflows
            key = np.unique(key, return_inverse=True)[1]
    _, example, row = np.unique(key, return_index=True, return_inverse=True)
    cells = (Categorical(values, codes.take(example)).tolist(NO_TAG) for values, codes in columns)
    return Categorical(list(zip(*cells)), row)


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
