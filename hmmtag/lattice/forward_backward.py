"""Sums over all paths: how likely a sentence is, and how likely each tag and edge is in it.

The forward pass is `sweep` with log-sum-exp. The backward pass hands each state's posterior back
along its edges, in proportion to what each edge brought. It therefore works on probabilities
between 0 and 1, and cannot underflow on a long sentence.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Floats, Ints, group_logsumexp, group_sum, offsets_of
from hmmtag.lattice.graph import Lattice, Pruning
from hmmtag.lattice.pieces import Columns, columns_of, cut
from hmmtag.lattice.sweep import LiveStates, Step, refuse_if_too_large, start_states, sweep


class Posteriors(NamedTuple):
    log_total: Floats  # (sentences,) log of the summed score of all paths; -inf if there is none
    offsets: Ints  # (tokens + 1,) where each token's candidates start in the next two arrays
    tag: Ints
    probability: Floats  # P(this token has this tag | sentence); meaningless with no path


class Windows(NamedTuple):
    """Posterior probabilities of three neighbouring tags."""

    token: Ints  # the token in the middle
    previous: Ints
    tag: Ints
    next: Ints
    probability: Floats


def forward(lattice: Lattice, pruning: Pruning) -> Floats:
    """The log of the summed score of all paths, for each sentence."""
    columns = columns_of(lattice)
    gain = np.zeros(len(columns.first))
    for pieces in cut(columns, lattice.scores.transitions.order, pruning):
        for step in sweep(lattice.scores, columns, pieces, pruning, group_logsumexp):
            gain[step.column] = _gain(step)
    return columns.by_sentence(gain)


def posteriors(lattice: Lattice, pruning: Pruning) -> Posteriors:
    columns = columns_of(lattice)
    offsets = offsets_of(columns.size)
    gain = np.zeros(len(columns.first))
    probability = np.zeros(offsets[-1])
    for step, _, state_posterior, _ in _backward(lattice, columns, pruning):
        gain[step.column] = _gain(step)
        home = (offsets[step.column] - columns.first[step.column])[step.states.piece]
        np.add.at(probability, home + step.states.current, state_posterior)
    candidate = np.arange(offsets[-1]) + (columns.first - offsets[:-1]).repeat(columns.size)
    real = columns.is_token.repeat(columns.size)
    return Posteriors(
        columns.by_sentence(gain),
        offsets_of(columns.size[columns.is_token]),
        lattice.scores.tags_of(lattice.scores.candidates.tag[candidate[real]]),
        probability[real],
    )


class StateSum(NamedTuple):
    log_forward: float = -np.inf  # of the summed score of all paths that get to a state
    posterior: float = 0.0


def state_sums(lattice: Lattice, pruning: Pruning) -> list[dict[tuple[int, ...], StateSum]]:
    """For each token of a lone sentence, and for its end: the live states, by their tags."""
    tags, order = lattice.scores.candidates.tag, lattice.scores.transitions.order
    steps = list(_backward(lattice, columns_of(lattice), pruning, whole=True))
    columns, shift = [], 0.0
    for step, _, posterior, _ in reversed(steps):
        shift += step.shift[0]
        _, previous, current, score = step.states
        states = zip(*(tags[previous].tolist(), tags[current].tolist())[-order:])
        columns.append(dict(zip(states, map(StateSum, score + shift, posterior))))
    return columns


def windows(lattice: Lattice, pruning: Pruning, least: float = 0.0) -> tuple[Floats, Windows]:
    """Each sentence's log total, and the expected counts that EM needs, where over `least`."""
    # A bigram model's states are widened too, so that an edge knows all three of its tags.
    scores = lattice.scores
    lattice = lattice._replace(scores=scores.with_transitions(scores.transitions._replace(order=2)))
    columns, tags = columns_of(lattice), scores.candidates.tag
    gain = np.zeros(len(columns.first))
    found = []
    for step, sources, _, edge_posterior in _backward(lattice, columns, pruning):
        gain[step.column] = _gain(step)
        edge = (edge_posterior > least).nonzero()[0]
        piece, older, previous, _ = sources.take(step.source[edge])
        current = step.states.current[step.target[edge]]
        middle = step.column[piece] - 1
        found.append((middle, tags[older], tags[previous], tags[current], edge_posterior[edge]))
    column, *fields = map(np.concatenate, zip(*found))
    log_total, sentence = columns.by_sentence(gain), columns.sentence_of(column)
    real = columns.is_token[column] & (log_total[sentence] > -np.inf)
    return log_total, Windows((column - sentence)[real], *(field[real] for field in fields))


def _backward(
    lattice: Lattice, columns: Columns, pruning: Pruning, whole: bool = False
) -> Iterator[tuple[Step, LiveStates, Floats, Floats]]:
    """Each step, last first, with the states before it and its states' and edges' posteriors."""
    for pieces in cut(columns, lattice.scores.transitions.order, pruning, whole):
        steps, edges = [], 0
        for step in sweep(lattice.scores, columns, pieces, pruning, group_logsumexp):
            steps.append(step)
            refuse_if_too_large(edges := edges + len(step.source))
        sources = [start_states(columns, pieces)] + [step.states for step in steps[:-1]]

        handed_back: Floats = np.zeros(0)  # the posteriors of the states whose pieces go on
        for step, source_states in zip(reversed(steps), reversed(sources)):
            ending = step.states.take(slice(len(handed_back), None))
            weight = np.exp(ending.score)
            final = weight / group_sum(weight, ending.piece)[ending.piece]
            state_posterior = np.concatenate([handed_back, final])

            # P(edge) = P(target) * what the edge brought / all that arrived at the target
            edge_posterior = state_posterior[step.target] * np.exp(step.log_ratio)
            going_on = int(np.searchsorted(source_states.piece, len(step.column)))
            handed_back = group_sum(edge_posterior, step.source, going_on)
            yield step, source_states, state_posterior, edge_posterior


def _gain(step: Step) -> Floats:
    """What each piece's column adds to the log total: its shift, and at its end all the rest."""
    gain = step.shift.copy()
    remaining = group_sum(np.exp(step.states.score), step.states.piece)
    gain[step.going_on :] += np.log(remaining[step.going_on :])
    return gain
