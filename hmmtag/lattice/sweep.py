"""The left-to-right recurrence, for many pieces at once, a column at a time.

    score(b, c) = merge over a of  score(a, b) + edge(a, b, c)

With max for `merge` this is Viterbi; with log-sum-exp it is the forward algorithm. A state is
the last two candidates of a path (the last one, for a bigram model).
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Bools, Floats, Ints, group_max, group_rank, offsets_of, ranges
from hmmtag.errors import ModelError
from hmmtag.lattice.graph import BOUNDARY, Pruning, Scores
from hmmtag.lattice.pieces import Columns, Pieces

MAX_EDGES = 30_000_000


class States(NamedTuple):
    """The live states in one column of each piece, ordered by piece, `current` and `previous`."""

    piece: Ints
    previous: Ints  # a candidate in the column before
    current: Ints  # a candidate in this column
    score: Floats  # log score of getting here, less the best in the piece

    def take(self, chosen: Ints | slice) -> "States":
        return States(*(field[chosen] for field in self))  # type: ignore[arg-type]


class Step(NamedTuple):
    """One column of each piece that is still going."""

    column: Ints  # (pieces,)
    going_on: int  # this many of the pieces have a further column
    shift: Floats  # (pieces,) the best score, taken off the states'; -inf where every path died
    states: States
    kept: Ints  # (states,) each state's number before pruning
    merged: Floats  # the score of each state before pruning and shifting
    source: Ints  # (edges,) the state in the step before
    target: Ints  # (edges,) the state in this step, numbered before pruning
    arriving: Floats  # (edges,) the source's score plus the edge's


def start_states(columns: Columns, pieces: Pieces) -> States:
    """The one state that each piece starts from."""
    # Column -1 wraps around to the last sentence's boundary, which serves as the first's.
    current = columns.first[pieces.start - 1]
    previous = np.where(current == BOUNDARY, BOUNDARY, columns.first[pieces.start - 2])
    return States(np.arange(len(current)), previous, current, np.zeros(len(current)))


def sweep(
    scores: Scores,
    columns: Columns,
    pieces: Pieces,
    pruning: Pruning,
    merge: Callable[[Floats, Ints, int], Floats],
) -> Iterator[Step]:
    states = start_states(columns, pieces)
    going = np.searchsorted(-pieces.length, -np.arange(pieces.length[0] + 1)).tolist()
    for position, count in enumerate(going[:-1]):
        column = pieces.start[:count] + position
        states = states.take(slice(np.searchsorted(states.piece, count)))
        sizes = np.bincount(states.piece)
        refuse_if_too_large(int(sizes @ columns.size[column]))

        # An edge joins each candidate in the column to each live state of its piece.
        candidates, piece = ranges(columns.first[column], columns.size[column])
        source, slot = ranges(offsets_of(sizes)[piece], sizes[piece])
        current = candidates[slot]
        arriving = states.score[source] + _edge_scores(scores, states, source, current)

        # In this order, the edges that meet in one state are neighbours.
        opens = _opens_group(states, scores.transitions.order)[source]
        target, leader = opens.cumsum() - 1, opens.nonzero()[0]
        merged = merge(arriving, target, len(leader))

        piece = piece[slot[leader]]
        shift = group_max(merged, piece, count)
        score = _relative(merged, shift, piece)
        kept = _survivors(score, piece, pruning)
        leader = leader[kept]
        states = States(piece[kept], states.current[source[leader]], current[leader], score[kept])
        yield Step(
            column, going[position + 1], shift, states, kept, merged, source, target, arriving
        )


def refuse_if_too_large(edges: int) -> None:
    if edges > MAX_EDGES:
        raise ModelError(
            f"this search needs over {MAX_EDGES:,} edges in memory at once; "
            "narrow it with --beam or --max-states, and without --exact"
        )


def _edge_scores(scores: Scores, states: States, source: Ints, current: Ints) -> Floats:
    """`Scores.edges`, doing once for each state what its edges share, on flat tables."""
    _, tags, node, context = scores.candidates
    _, group, history, table = scores.transitions
    groups, width = history.shape
    previous_tag, tag = tags[states.current], tags[current]
    row = history.ravel()[group[tags[states.previous]] * width + previous_tag] * width
    score: Floats = table.ravel()[row[source] + tag]
    score += node[current]
    if len(scores.before) > 1:
        score += scores.before.ravel()[context[current] * groups + group[previous_tag][source]]
        score += scores.after.ravel()[(context[states.current] * groups)[source] + group[tag]]
    if scores.extra:
        score += scores.extra(states.previous[source], states.current[source], current)
    return score


def _opens_group(states: States, order: int) -> Bools:
    """True for the first of the states that will look alike after one more tag."""
    opens = np.ones(len(states.piece), bool)
    opens[1:] = states.piece[1:] != states.piece[:-1]
    if order == 2:
        opens[1:] |= states.current[1:] != states.current[:-1]
    return opens


def _relative(merged: Floats, shift: Floats, piece: Ints) -> Floats:
    """Scores less their piece's best, which keeps them in range on a sentence of any length."""
    if shift.min() > -np.inf:
        return merged - shift[piece]
    # A dead piece carries on from its first state, so that the batch keeps its shape.
    dead = shift == -np.inf
    score = merged - np.where(dead, 0, shift)[piece]
    score[np.searchsorted(piece, dead.nonzero()[0])] = 0
    return score


def _survivors(score: Floats, piece: Ints, pruning: Pruning) -> Ints:
    kept: Ints = (score >= max(-pruning.beam, -1e300)).nonzero()[0]  # -inf never survives
    piece, limit = piece[kept], pruning.max_states
    if not (piece[limit:] == piece[:-limit]).any():
        return kept
    crowded = (np.bincount(piece) > limit)[piece].nonzero()[0]
    return np.delete(kept, crowded[group_rank(score[kept[crowded]], piece[crowded]) >= limit])
