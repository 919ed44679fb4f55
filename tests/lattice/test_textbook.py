"""The textbook's algorithms against enumeration, and the fast ones against the textbook's."""

from itertools import product

import numpy as np
import pytest

from hmmtag.arrays import normalised
from hmmtag.lattice import dense, pieces, textbook
from hmmtag.lattice.forward_backward import forward, posteriors
from hmmtag.lattice.graph import EXACT, Transitions, matrix_lattice
from hmmtag.lattice.one_sentence import best_path
from hmmtag.lattice.viterbi import batch_viterbi

STATES = 4
seeded = pytest.mark.parametrize("seed", range(20))


def tables(seed, words):
    random = np.random.default_rng(seed)
    rows = normalised(random.random((STATES, STATES + 1)))
    start, emission = normalised(random.random(STATES)), random.random((words, STATES))
    return start, rows[:, :-1], emission, rows[:, -1]


@seeded
def test_the_textbook_equals_enumeration(seed):
    start, transition, emission, end = tables(seed, words := 1 + seed % 5)
    paths = np.array(list(product(range(STATES), repeat=words)))
    weights = start[paths[:, 0]] * transition[paths[:, :-1], paths[:, 1:]].prod(1)
    weights *= emission[range(words), paths].prod(1) * end[paths[:, -1]]
    alpha = textbook.forward(start, transition, emission)
    beta = textbook.backward(transition, emission, end)
    assert textbook.viterbi(start, transition, emission, end) == paths[weights.argmax()].tolist()
    assert np.allclose((alpha * beta).sum(1), weights.sum())
    shares = [np.bincount(states, weights) / weights.sum() for states in paths.T]
    assert np.allclose(textbook.posteriors(alpha, beta), shares)


@seeded
def test_the_fast_code_equals_the_textbook(seed):
    start, transition, emission, end = tables(seed, words := 1 + 3 * seed)
    path = textbook.viterbi(start, transition, emission, end)
    alpha = textbook.forward(start, transition, emission)
    gamma = textbook.posteriors(alpha, textbook.backward(transition, emission, end))

    table = np.log(np.block([[transition, end[:, None]], [start, 1]]))
    lattice = matrix_lattice(np.log(emission), Transitions.first_order(table), [words])
    assert best_path(lattice.scores, lattice.entries.tolist(), EXACT) == path
    assert batch_viterbi(lattice, pieces.columns_of(lattice), EXACT)[0][:-1].tolist() == path
    assert forward(lattice, EXACT)[0] == pytest.approx(np.log(alpha[-1] @ end))
    assert np.allclose(posteriors(lattice, EXACT).probability, gamma.ravel())

    node = emission.copy()
    node[0] *= start
    node[-1] *= end
    assert np.allclose(
        dense.expectations(node, transition, dense.schedule(lattice.lengths)).tags, gamma
    )
