"""Baum-Welch for a `MatrixHmm`: where to start, the expected counts, and the new matrices."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Floats, Ints, group_sum, normalised, tally
from hmmtag.lattice import dense
from hmmtag.lattice.forward_backward import Windows
from hmmtag.models.hmm.matrices import ANY_OTHER, Matrices, MatrixHmm, no_pairs

OPENING = 1e-6  # each row of a learned model sets this share aside for what its text lacked


class Statistics(NamedTuple):
    """Expected counts, shaped like the matrices that they re-estimate."""

    transition: Floats
    emission: Floats
    end: Floats  # (transition rows,)


def random_start(symbols: list[str], states: int, ngram: int, seed: int) -> Matrices:
    random = np.random.default_rng(seed)
    histories = _every_history(states) if ngram == 3 else no_pairs()
    transition = normalised(random.uniform(0.5, 1.5, (states + 1 + len(histories), states)))
    emission = normalised(random.uniform(0.5, 1.5, (states, len(symbols))))
    names = [f"S{number}" for number in range(1, states + 1)]
    return Matrices(names, symbols, transition, emission, histories=histories)


def dictionary_start(
    lexicon: Mapping[str, Sequence[str]], frequency: Mapping[str, int], ngram: int
) -> Matrices:
    """Any tag may follow any, and each word's count is shared evenly among its tags.

    A word that the dictionary lacks is shared as its words of one tag are, favouring open classes.
    """
    states = sorted({tag for tags in lexicon.values() for tag in tags})
    symbols, index = sorted({*lexicon, *frequency}), {tag: n for n, tag in enumerate(states)}
    shares = np.zeros((len(symbols), len(states)))
    for row, symbol in zip(shares, symbols):
        row[[index[tag] for tag in lexicon.get(symbol, ())]] = 1
    listed = shares.sum(1)
    shares[listed == 0] = shares[listed == 1].sum(0) + 0.01
    counts = normalised(shares).T * [frequency.get(symbol, OPENING) for symbol in symbols]
    histories = _every_history(len(states)) if ngram == 3 else no_pairs()
    transition = normalised(np.ones((len(states) + 1 + len(histories), len(states))))
    return Matrices(states, symbols, transition, normalised(counts), histories=histories)


def _every_history(states: int) -> Ints:
    return np.indices((states + 1, states)).reshape(2, -1).T


def open_to_new_text(matrices: Matrices, start: Matrices) -> Matrices:
    """A learned model made fit for new text: all that `start` allowed, and any unknown word."""
    # A state that emits many different words is likelier to emit an unknown one. Its variety is
    # measured by its effective number of words.
    variety = 1 / np.maximum((matrices.emission**2).sum(1), 1 / len(matrices.symbols))
    unknown = OPENING * variety / variety.max()
    emission = (1 - OPENING) * matrices.emission + OPENING * normalised(1.0 * (start.emission > 0))
    if ANY_OTHER not in matrices.symbols:
        emission = np.column_stack([emission * (1 - unknown[:, None]), unknown])
    return replace(
        matrices,
        symbols=list(dict.fromkeys([*matrices.symbols, ANY_OTHER])),
        transition=(1 - OPENING) * matrices.transition + OPENING * start.transition,
        emission=emission,
    )


def window_statistics(model: MatrixHmm, symbol: Ints, windows: Windows) -> Statistics:
    """`symbol` holds each token's symbol."""
    token, previous, tag, following, weight = windows
    matrices, start = model.matrices, len(model.tags)
    shape = len(matrices.transition), start + 1
    moves = tally(model.transition_row[previous, tag], following, weight, shape)
    first = previous == start
    moves[model.transition_row[start, start]] += group_sum(weight[first], tag[first], start + 1)
    row = model.emission_row[previous, tag]
    emission = tally(row, symbol[token], weight, matrices.emission.shape)
    return Statistics(moves[:, :-1], emission, moves[:, -1])


def is_dense(matrices: Matrices) -> bool:
    return not len(matrices.histories) and not len(matrices.arcs)


def dense_statistics(matrices: Matrices, symbol: Ints, lengths: Ints) -> tuple[float, Statistics]:
    """The log likelihood and the statistics of a plain bigram model, by matrix products."""
    plan = dense.schedule(lengths)
    symbol = symbol[plan.token]
    node = np.ascontiguousarray(matrices.emission.T).take(symbol, 0)
    node[symbol < 0] = 0
    node[plan.first] *= matrices.transition[-1]
    if matrices.end is not None:
        node[plan.last] *= matrices.end
    log_total, posterior, pairs = dense.expectations(node, matrices.transition[:-1], plan)
    symbol = np.maximum(symbol, 0)
    emission = np.array([group_sum(state, symbol, len(matrices.symbols)) for state in posterior.T])
    transition = np.vstack([pairs, posterior[plan.first].sum(0)])
    return log_total, Statistics(transition, emission, np.append(posterior[plan.last].sum(0), 0))


def maximise(model: MatrixHmm, statistics: Statistics, lock: str | None) -> Matrices:
    """The matrices under which these counts are likeliest. A row never visited stays as it was."""
    matrices = model.matrices
    if lock != "emissions":
        matrices = replace(matrices, emission=_shares(statistics.emission, matrices.emission))
    if lock == "transitions":
        return matrices
    transition = _shares(statistics.transition, matrices.transition)
    if matrices.end is None or not model.stops_itself:  # the end weights stay fixed
        return replace(matrices, transition=transition)
    state = model.row_state
    ended, went_on = (group_sum(n, state) for n in (statistics.end, statistics.transition.sum(1)))
    visits = ended + went_on
    end = np.divide(ended, visits, out=np.append(matrices.end, 0), where=visits > 0)
    rescaled = normalised(transition) * (1 - end)[state, None]
    transition = np.where(visits[state, None] > 0, rescaled, transition)
    return replace(matrices, transition=transition, end=end[:-1])


def _shares(counts: Floats, otherwise: Floats) -> Floats:
    return np.where(counts.sum(1, keepdims=True) > 0, normalised(counts), otherwise)
