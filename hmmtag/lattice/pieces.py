"""Cut sentences into pieces that can be searched apart.

Where two neighbouring tokens have one candidate each (one token, for a bigram model), every path
goes through the same state, so what follows is independent of what came before.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Bools, Floats, Ints, offsets_of, slices_within
from hmmtag.lattice.graph import BOUNDARY, Lattice, Pruning

EDGES_AT_ONCE = 4_000_000
PIECES_AT_ONCE = 16_000  # so that a step's arrays stay in the processor's cache


class Columns(NamedTuple):
    """A lattice's columns: one for each token, and one for the boundary after each sentence."""

    first: Ints  # (columns,) the column's first candidate
    size: Ints  # (columns,) how many candidates it has
    is_token: Bools  # (columns,)
    offsets: Ints  # (sentences + 1,) where each sentence's columns start

    def sentence_of(self, columns: Ints) -> Ints:
        return np.searchsorted(self.offsets, columns, "right") - 1

    def by_sentence(self, values: Floats) -> Floats:
        """The sum of each sentence's columns."""
        return np.add.reduceat(values, self.offsets[:-1])


class Pieces(NamedTuple):
    """Runs of columns, longest first, so that those still going at any step are a prefix."""

    start: Ints  # (pieces,) the first column
    length: Ints  # (pieces,)


def columns_of(lattice: Lattice) -> Columns:
    offsets = offsets_of(lattice.lengths + 1)
    is_token = np.ones(offsets[-1], bool)
    is_token[offsets[1:] - 1] = False
    entries = np.full(offsets[-1], BOUNDARY)
    entries[is_token] = lattice.entries
    table = lattice.scores.candidates.offsets
    first = table[entries]
    return Columns(first, table[entries + 1] - first, is_token, offsets)


def _state_counts(columns: Columns, order: int) -> Ints:
    return columns.size * np.roll(columns.size, 1) if order == 2 else columns.size


def edge_counts(columns: Columns, order: int, pruning: Pruning) -> Ints:
    """The most edges that can lead into each column."""
    states = np.minimum(_state_counts(columns, order), pruning.max_states)
    edges: Ints = np.roll(states, 1) * columns.size
    return edges


def cut(columns: Columns, order: int, pruning: Pruning, whole: bool = False) -> Iterator[Pieces]:
    """All the pieces, in groups that bound memory. With `whole`, a piece is a sentence."""
    closes = ~columns.is_token
    if not whole:
        closes |= _state_counts(columns, order) == 1
    stop = closes.nonzero()[0] + 1
    length = np.diff(stop, prepend=0)
    edges = np.diff(edge_counts(columns, order, pruning).cumsum()[stop - 1], prepend=0)
    key_type = np.int16 if length.max() < 2**15 else np.intp  # 16-bit keys sort in linear time
    longest_first = (-length).astype(key_type).argsort(kind="stable")
    cost = np.maximum(edges[longest_first], EDGES_AT_ONCE // PIECES_AT_ONCE)
    for group in slices_within(cost, EDGES_AT_ONCE):
        chosen = longest_first[group]
        yield Pieces(stop[chosen] - length[chosen], length[chosen])
