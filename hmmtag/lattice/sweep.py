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


class LiveStates(NamedTuple):
    """The live states in one column of each piece, ordered by piece, `current` and `previous`."""

    piece: Ints
    previous: Ints  # a candidate in the column before
    current: Ints  # a candidate in this column
    score: Floats  # log score of getting here, less the shifts so far, which keeps it in range

    def take(self, chosen: Ints | slice) -> "LiveStates":
        return LiveStates(*(field[chosen] for field in self))  # type: ignore[arg-type]


class Step(NamedTuple):
    """One column of each piece that is still going, and the edges that lead into it."""

    column: Ints  # (pieces,)
    going_on: int  # how many of the pieces have a column after this one
    shift: Floats  # (pieces,) the best edge's score, taken off all; -inf where every path died
    states: LiveStates
    source: Ints  # (edges,) a state of the step before
    target: Ints  # (edges,) a state of this step, in order
    log_ratio: Floats  # (edges,) what arrived along this edge, less the target's score: 0 or below


def start_states(columns: Columns, pieces: Pieces) -> LiveStates:
    """The one state that each piece starts from."""
    # Column -1 wraps around to the last sentence's boundary, which serves as the first's.
    current = columns.first[pieces.start - 1]
    previous = np.where(current == BOUNDARY, BOUNDARY, columns.first[pieces.start - 2])
    return LiveStates(np.arange(len(current)), previous, current, np.zeros(len(current)))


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

        # An edge joins each candidate in the column to each live state of its piece.
        candidates, piece = ranges(columns.first.take(column), columns.size.take(column))
        refuse_if_too_large(int((arrivals := sizes.take(piece)).sum()))
        source, slot = ranges(offsets_of(sizes).take(piece), arrivals)
        arriving = _arriving(scores, states, candidates, source, slot)
        shift, kept = _beam(arriving, piece.take(slot), count, pruning.beam)
        source, slot, arriving = source.take(kept), slot.take(kept), arriving.take(kept)

        # In this order, the edges that meet in one state are neighbours.
        opens = _changes(slot)
        if scores.transitions.order == 2:
            opens |= _changes(states.current.take(source))
        target, leader = opens.cumsum() - 1, opens.nonzero()[0]
        merged = merge(arriving, target, len(leader))

        slot, previous = slot.take(leader), states.current.take(source.take(leader))
        piece = piece.take(slot)
        score = merged - np.where(shift > -np.inf, shift, 0).take(piece)
        states = LiveStates(piece, previous, candidates.take(slot), score)
        step = Step(
            column,
            going[position + 1],
            shift,
            states,
            source,
            target,
            arriving - merged.take(target),
        )
        step = _thin(step, pruning.max_states)
        yield step
        states = step.states


def refuse_if_too_large(edges: int) -> None:
    if edges > MAX_EDGES:
        raise ModelError(
            f"this search needs over {MAX_EDGES:,} edges in memory at once; "
            "narrow it with --beam or --max-states, and without --exact"
        )


def _arriving(
    scores: Scores, states: LiveStates, candidates: Ints, source: Ints, slot: Ints
) -> Floats:
    """Each source state's score, plus `Scores.edges` from it to `candidates[slot]`.

    `take` is quicker than indexing, and reads a table as if it were flat.
    """
    _, tags, node, context = scores.candidates
    _, group, history, table = scores.transitions
    groups, width = history.shape
    previous_tag, tag = tags.take(states.current), tags.take(candidates).take(slot)
    row = history.take(group.take(tags.take(states.previous)) * width + previous_tag) * width
    score: Floats = states.score.take(source)
    score += node.take(candidates).take(slot)
    score += table.take(row.take(source) + tag)
    if len(scores.before) > 1:
        own_row, source_row = (
            context.take(candidates) * groups,
            context.take(states.current) * groups,
        )
        score += scores.before.take(own_row.take(slot) + group.take(previous_tag).take(source))
        score += scores.after.take(source_row.take(source) + group.take(tag))
    if scores.extra:
        score += scores.extra(states.previous[source], states.current[source], candidates[slot])
    return score


def _beam(arriving: Floats, piece: Ints, count: int, beam: float) -> tuple[Floats, Ints]:
    """Each piece's best score, and the edges that are within the beam of it."""
    best = floor = group_max(arriving, piece, count)
    if best.min() == -np.inf:  # a dead piece carries on along one edge, to keep the batch's shape
        arriving[np.searchsorted(piece, (best == -np.inf).nonzero()[0])] = 0
        floor = np.where(best == -np.inf, 0, best)
    return best, (arriving - floor.take(piece) >= -min(beam, 1e300)).nonzero()[0]


def _changes(values: Ints) -> Bools:
    changes = np.ones(len(values), bool)
    np.not_equal(values[1:], values[:-1], out=changes[1:])
    return changes


def _thin(step: Step, limit: int) -> Step:
    """With only the best `limit` states of each piece."""
    piece = step.states.piece
    if not (piece[limit:] == piece[:-limit]).any():
        return step
    kept = (np.bincount(piece) <= limit)[piece]
    kept[~kept] = group_rank(step.states.score[~kept], piece[~kept]) < limit
    edges = kept[step.target]
    return step._replace(
        states=step.states.take(kept.nonzero()[0]),
        source=step.source[edges],
        target=(kept.cumsum() - 1)[step.target[edges]],
        log_ratio=step.log_ratio[edges],
    )
