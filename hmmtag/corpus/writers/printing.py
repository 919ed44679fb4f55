"""What the writers share: making text from a batch's arrays, with no loop over the tokens."""

import re
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from hmmtag.arrays import Array, Ints, objects, ranges
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import NO_TAG, Batch, Strings

FEW_PAIRS = 2000  # two columns are printed as one if they can make no more pairs than this
SPLITS_CELL = re.compile('[",;\r\n]')
Column: TypeAlias = Array | Strings | str


def interleave(*columns: Column) -> str:
    """Row after row of the columns' strings. A plain string stands in every row.

    The time goes by the number of pieces, so neighbours with few values are joined first.
    """
    merged: list[Column] = []
    for column in columns:
        if isinstance(column, Categorical):
            column = Categorical([NO_TAG, *column.values], column.codes + 1)
        if merged and (both := _as_one(merged[-1], column)) is not None:
            merged[-1] = both
        else:
            merged.append(column)
    arrays = [one.array() if isinstance(one, Categorical) else one for one in merged]
    rows = next(len(column) for column in arrays if not isinstance(column, str))
    table = np.empty((rows, len(arrays)), object)
    for place, column in enumerate(arrays):
        table[:, place] = column
    return "".join(table.ravel().tolist())


def _as_one(left: Column, right: Column) -> Column | None:
    if isinstance(left, np.ndarray) or isinstance(right, np.ndarray):
        return None
    if isinstance(left, str) and isinstance(right, str):
        return left + right
    lefts, left_codes = ([left], 0) if isinstance(left, str) else left
    rights, right_codes = ([right], 0) if isinstance(right, str) else right
    if len(lefts) * len(rights) > FEW_PAIRS:
        return None
    pairs = [first + second for first in lefts for second in rights]
    return Categorical(pairs, np.add(left_codes * len(rights), right_codes))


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


def separators(batch: Batch, between: str, last: str | Sequence[str]) -> Strings:
    """(tokens,) what follows each token: `last` at the end of a sentence, or else `between`."""
    endings = [last] if isinstance(last, str) else last
    codes = np.zeros(batch.size, np.intp)
    codes[batch.last_tokens] = 1 + np.arange(len(endings))
    return Categorical([between, *endings], codes)


def before_sentences(batch: Batch, headings: Sequence[str]) -> Array:
    """(tokens,) a heading at each sentence's first token, and nothing at the others."""
    texts = objects([""]).repeat(batch.size)
    texts[batch.last_tokens + 1 - batch.lengths] = objects(headings)
    return texts


def by_sentence(batch: Batch, between: str, *columns: Column) -> list[str]:
    """A string for each sentence, from columns that hold no line break."""
    return interleave(*columns, separators(batch, between, "\n")).split("\n")[:-1]


def numerals(numbers: Ints) -> Strings:
    """Small whole numbers as strings."""
    return Categorical(list(map(str, range(numbers.max(initial=0) + 1))), numbers)


def positions(batch: Batch) -> Ints:
    """(tokens,) each token's place in its sentence, from 0."""
    return ranges(np.zeros_like(batch.lengths), batch.lengths)[0]


def csv_cell(text: str) -> str:
    """Some spreadsheets also split at a semicolon, or trim spaces."""
    needs_quotes = text != text.strip() or SPLITS_CELL.search(text)
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text


def tsv_cell(text: str) -> str:
    """On one line, and so that no spreadsheet takes its quotation mark for an opening one."""
    text = text if text.isprintable() else re.sub("[\t\n\r\x85\u2028\u2029]+", " ", text)
    return '"' + text.replace('"', '""') + '"' if '"' in text else text


def joined_runs(column: Strings, starts: Ints, stops: Ints) -> Strings:
    """For each run of tokens, their values with spaces between them."""
    if (stops - starts == 1).all():
        return column.take(starts)
    values = column.tolist(NO_TAG)
    runs = map(slice, starts.tolist(), stops.tolist())
    return Categorical.of([" ".join(values[run]) for run in runs])
