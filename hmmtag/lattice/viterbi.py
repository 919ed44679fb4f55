"""The best path through each sentence of a batch."""

from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Bools, Floats, Ints, as_ints, flatten, group_first, group_max, split
from hmmtag.lattice.forward_backward import Windows
from hmmtag.lattice.graph import Lattice, Pruning
from hmmtag.lattice.one_sentence import best_path
from hmmtag.lattice.pieces import Columns, columns_of, cut
from hmmtag.lattice.sweep import Step, sweep

# One round of array calls takes about as long as the plain loop takes over this many candidates.
CANDIDATES_PER_STEP = 60


class Paths(NamedTuple):
    tags: Ints  # (tokens,) meaningless in a sentence that died
    died: dict[int, int]  # sentence -> the token where its last path died (its length: at the end)


def viterbi(lattice: Lattice, pruning: Pruning) -> Paths:
    """The best paths, by whichever of the plain loop and the batched sweep is quicker."""
    if _suits_plain_loop(lattice):
        sentences = split(lattice.entries.tolist(), lattice.lengths.tolist())
        paths = [best_path(lattice.scores, entries, pruning) for entries in sentences]
        if None not in paths:  # only the sweep can say where paths die
            return Paths(as_ints(flatten(filter(None, paths))), {})
    columns = columns_of(lattice)
    tags, gain = batch_viterbi(lattice, columns, pruning)
    return Paths(lattice.scores.tags_of(tags[columns.is_token]), deaths(columns, gain == -np.inf))


def _suits_plain_loop(lattice: Lattice) -> bool:
    offsets, entries = lattice.scores.candidates.offsets, lattice.entries
    most: int = CANDIDATES_PER_STEP * max(lattice.lengths.tolist())
    if lattice.scores.extra or len(entries) >= most:
        return False
    candidates = int(np.add.reduce(offsets.take(entries + 1) - offsets.take(entries)))
    return candidates < min(most, 8 * len(entries))


def batch_viterbi(lattice: Lattice, columns: Columns, pruning: Pruning) -> tuple[Ints, Floats]:
    """For each column, the best path's tag, and what the column adds to the best score."""
    chosen, gain = np.zeros(len(columns.first), np.intp), np.zeros(len(columns.first))
    for pieces in cut(columns, lattice.scores.transitions.order, pruning):
        trellis = []
        for step in sweep(lattice.scores, columns, pieces, pruning, group_max):
            gain[step.column] = step.shift
            trellis.append((step.column, step.states.current, back_pointers(step), winners(step)))

        # Walk back. Each piece joins the walk at its last column, in its best state.
        state = np.zeros(0, np.intp)
        for column, current, back, ending in reversed(trellis):
            state = np.concatenate([state, ending])
            chosen[column] = current[state]
            state = back[state]
    return lattice.scores.candidates.tag[chosen], gain


def best_windows(lattice: Lattice, pruning: Pruning) -> tuple[Floats, Windows]:
    """Like `forward_backward.windows`, with all of the probability on the best path."""
    columns = columns_of(lattice)
    tags, gain = batch_viterbi(lattice, columns, pruning)
    log_score = columns.by_sentence(gain)
    possible = (log_score > -np.inf).repeat(lattice.lengths)
    token, column = possible.nonzero()[0], columns.is_token.nonzero()[0][possible]
    found = Windows(token, tags[column - 1], tags[column], tags[column + 1], np.ones(len(token)))
    return log_score, found


def back_pointers(step: Step) -> Ints:
    """For each state, the state before it on its best path. The first of equals wins."""
    return step.source.take(group_first(step.log_ratio == 0, step.target, len(step.states.piece)))


def winners(step: Step) -> Ints:
    """The best state of each piece that ends at this step."""
    piece, score = step.states.piece, step.states.score
    start = np.searchsorted(piece, step.going_on)
    ending = len(step.column) - step.going_on
    return start + group_first(score[start:] == 0, piece[start:] - step.going_on, ending)


def deaths(columns: Columns, dead: Bools) -> dict[int, int]:
    """The first dead column of each sentence that has one, counted from the sentence's start."""
    column = dead.nonzero()[0][::-1]
    sentence = columns.sentence_of(column)
    return dict(zip(sentence.tolist(), (column - columns.offsets[sentence]).tolist()))
