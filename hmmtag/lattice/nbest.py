"""The N best paths of each sentence.

Every path is the best path with some detours: places where it enters a state by another edge
than the back-pointer, each at a known cost. Taking detours from a heap, cheapest first, gives the
paths in order, and the first is Viterbi's own.
"""

import heapq
from collections.abc import Iterator
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import group_max, offsets_of
from hmmtag.lattice.graph import Lattice, Pruning
from hmmtag.lattice.pieces import columns_of, cut
from hmmtag.lattice.sweep import Step, refuse_if_too_large, sweep


class ScoredPath(NamedTuple):
    tags: list[int]
    log_score: float


class _Column(NamedTuple):
    """A step as memoryviews, which plain Python indexes quickly."""

    tag: memoryview  # (states,)
    offsets: memoryview  # (states + 1,) where the edges into each state start
    source: memoryview  # (edges,)
    cost: memoryview  # (edges,) how far an edge falls short of the best one into its state


def nbest(lattice: Lattice, pruning: Pruning, n: int) -> list[list[ScoredPath]]:
    """Up to n distinct paths for each sentence, best first; none for an impossible sentence."""
    columns = columns_of(lattice)
    found: list[list[ScoredPath]] = [[] for _ in lattice.lengths]
    for pieces in cut(columns, lattice.scores.transitions.order, pruning, whole=True):
        trellis: list[_Column] = []
        sentences = columns.sentence_of(pieces.start)
        best, edges = np.zeros(len(sentences)), 0
        for step in sweep(lattice.scores, columns, pieces, pruning, group_max):
            refuse_if_too_large(edges := edges + len(step.source))
            trellis.append(_column(step, lattice))
            best[: len(step.shift)] += step.shift
            for piece in range(step.going_on, len(step.column)):
                if best[piece] > -np.inf:
                    states = range(*np.searchsorted(step.states.piece, [piece, piece + 1]))
                    endings = [(-float(step.states.score[state]), state) for state in states]
                    found[sentences[piece]] = [
                        ScoredPath(tags, float(best[piece]) - cost)
                        for cost, tags in islice(_paths(trellis, endings, n), n)
                    ]
    return found


def _column(step: Step, lattice: Lattice) -> _Column:
    tags = lattice.scores.tags_of(lattice.scores.candidates.tag[step.states.current])
    offsets, cost = offsets_of(np.bincount(step.target)), -step.log_ratio
    return _Column(tags.data, offsets.data, step.source.data, cost.data)


def _paths(
    trellis: list[_Column], endings: list[tuple[float, int]], n: int
) -> Iterator[tuple[float, list[int]]]:
    """Paths with their costs, cheapest first, given the cost of ending in each final state."""
    last, ticket = len(trellis) - 1, count()
    # (cost, tie-breaker, position, state there, a path that holds the tags after that position)
    heap = [(cost, next(ticket), last, state, [0] * len(trellis)) for cost, state in endings]
    heapq.heapify(heap)
    while heap:
        cost, _, start, state, later = heapq.heappop(heap)
        tags = later.copy()
        for position in range(start, -1, -1):
            column = trellis[position]
            tags[position] = column.tag[state]
            edges = range(column.offsets[state], column.offsets[state + 1])
            best = min(edges, key=column.cost.__getitem__)
            for edge in edges:
                if edge != best:
                    detour = cost + column.cost[edge]
                    entry = (detour, next(ticket), position - 1, column.source[edge], tags)
                    heapq.heappush(heap, entry)
            state = column.source[best]
        if len(heap) > 8 * n + 1000:
            heap = heapq.nsmallest(n, heap)
        yield cost, tags[:last]
