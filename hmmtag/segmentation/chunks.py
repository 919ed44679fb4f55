"""Do the work once for each distinct chunk, which is a run of non-space."""

import threading
from array import array
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import accumulate, count, islice
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Array, Ints, as_ints, flatten, looked_up, ranges
from hmmtag.cache import Usage
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Strings


class Cut(NamedTuple):
    """The tokens of some chunks."""

    words: Strings  # (tokens,)
    chunk: Ints  # (tokens,) which chunk each is from
    width: Ints  # (tokens,) in characters
    classes: Array  # (tokens,)
    line: Ints  # (tokens,) how many of the chunks before it are line ends


class ChunkTable:
    """A ragged table: a row for each chunk that has been met, with its tokens as numbers."""

    def __init__(self, cut: Callable[[str], Sequence[str]], class_of: Callable[[str], str]) -> None:
        self._cut, self._class_of = cut, class_of
        self._lock = threading.Lock()
        self._reset()

    def _reset(self) -> None:
        # Rows 0 and 1 are for a line end and for nothing at all, which have no tokens.
        self._rows: dict[str, int] = defaultdict(count(2).__next__, {"\n": 0, "": 1})
        self._offsets, self._cells = array("q", [0, 0, 0]), array("q")
        self._numbers: dict[str, int] = defaultdict(count().__next__)
        self._tokens: list[str] = []  # by number, like the next two
        self._widths, self._classes = array("q"), bytearray()
        self._usage = Usage()

    def __call__(self, chunks: Strings) -> Cut:
        with self._lock:
            try:
                row = as_ints(looked_up(self._rows, chunks.values)).take(chunks.codes)
                new = _newest(self._rows, len(self._offsets) - 1)
                self._add(new)
                cut = self._expand(row)
            except BaseException:  # an interrupt must not leave numbers without rows
                self._reset()
                raise
            if self._usage.overflows_with(len(new), sum(map(len, new))):
                self._reset()
            return cut

    def _add(self, chunks: list[str]) -> None:
        rows = list(map(self._cut, chunks))
        self._offsets.fromlist([*accumulate(map(len, rows), initial=self._offsets.pop())])
        self._cells.fromlist([*looked_up(self._numbers, flatten(rows))])
        tokens = _newest(self._numbers, len(self._tokens))
        self._tokens += tokens
        self._widths.fromlist([*map(len, tokens)])
        self._classes += "".join(map(self._class_of, tokens)).encode()

    def _expand(self, row: Ints) -> Cut:
        offsets = np.frombuffer(self._offsets, np.int64)
        start = offsets.take(row)
        cell, chunk = ranges(start, offsets.take(row + 1) - start)
        token = np.frombuffer(self._cells, np.int64).take(cell)
        return Cut(
            Categorical(self._tokens, token).compact(),
            chunk,
            np.frombuffer(self._widths, np.int64).take(token),
            np.frombuffer(self._classes, np.uint8).take(token),
            (row == 0).cumsum().take(chunk),
        )


def _newest(numbering: dict[str, int], older: int) -> list[str]:
    """Its keys but the first `older`."""
    return list(islice(reversed(numbering), len(numbering) - older))[::-1]
