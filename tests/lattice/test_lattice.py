"""Every algorithm against enumeration of all paths, on generated lattices."""

import math
from collections import Counter
from itertools import product

import numpy as np
import pytest

from hmmtag.arrays import log, split
from hmmtag.errors import ModelError
from hmmtag.lattice import dense, pieces, sweep
from hmmtag.lattice.forward_backward import forward, posteriors, windows
from hmmtag.lattice.graph import (
    EXACT,
    Candidates,
    Lattice,
    Pruning,
    Scores,
    Transitions,
    matrix_lattice,
)
from hmmtag.lattice.nbest import nbest
from hmmtag.lattice.one_sentence import best_path
from hmmtag.lattice.viterbi import batch_viterbi, best_windows, viterbi

T = 3
SEEDS = range(40)


def second_order(cube):
    size = len(cube)
    history = np.arange(size * size).reshape(size, size)
    return Transitions(2, np.arange(size), history, cube.reshape(size * size, size))


def generated(seed, ties=False):
    """A lattice, and for each sentence all its possible paths with their scores."""
    random = np.random.default_rng(seed)
    order, zeros = 1 + seed % 2, 0.25 * (seed % 4 > 1)

    def numbers(*shape):
        return -random.integers(0, 3, shape).astype(float) if ties else random.normal(0, 2, shape)

    cube = numbers(T + 1, T + 1, T + 1) + log(1.0 * (random.random((T + 1,) * 3) >= zeros))
    cube = cube if order == 2 else np.broadcast_to(cube[0], cube.shape)
    transitions = (
        second_order(cube)
        if order == 2
        else Transitions.first_order(cube[0])._replace(
            group=np.arange(T + 1), history=np.tile(np.arange(T + 1), (T + 1, 1))
        )
    )
    options = [sorted(random.choice(T, random.choice([1, 1, 2, 3]), False)) for _ in range(8)]
    tags = np.concatenate(options)
    node, context = numbers(len(tags)), random.integers(0, 4, len(tags))
    before, after = (np.vstack([np.zeros(T + 1), numbers(3, T + 1)]) for _ in "ba")
    counts = np.array(list(map(len, options)))
    scores = Scores(Candidates.listed(T, counts, tags, node, context), transitions, before, after)
    lengths = random.integers(1, 7, 6).tolist()
    entries = random.integers(1, 9, sum(lengths))

    by_entry = split(list(zip(tags.tolist(), node, context)), counts)
    sentences = []
    for sentence in split(entries.tolist(), lengths):
        paths = {}
        for path in product(*(by_entry[entry - 1] for entry in sentence)):
            edge = (T, 0.0, 0)
            padded = [edge, edge, *path, edge]
            score = sum(
                cube[a[0], b[0], c[0]] + c[1] + before[c[2], b[0]] + after[b[2], c[0]]
                for a, b, c in zip(padded, padded[1:], padded[2:])
            )
            if score > -np.inf:
                paths[tuple(tag for tag, _, _ in path)] = score
        sentences.append(paths)
    return Lattice(scores, entries, np.array(lengths)), sentences


def total(paths):
    return np.logaddexp.reduce(list(paths.values())) if paths else -np.inf


def batched_paths(lattice, pruning):
    columns = pieces.columns_of(lattice)
    tags, gain = batch_viterbi(lattice, columns, pruning)
    paths = split(tags[columns.is_token].tolist(), lattice.lengths)
    return [
        path if score > -np.inf else None for path, score in zip(paths, columns.by_sentence(gain))
    ]


@pytest.mark.parametrize("seed", SEEDS)
def test_viterbi_finds_the_best_path(seed):
    lattice, sentences = generated(seed)
    for found, paths in zip(batched_paths(lattice, EXACT), sentences):
        assert paths[tuple(found)] == pytest.approx(max(paths.values())) if paths else found is None
    assert set(viterbi(lattice, EXACT).died) == {
        n for n, paths in enumerate(sentences) if not paths
    }
    scores = best_windows(lattice, EXACT)[0]
    assert np.allclose(scores, [max(paths.values(), default=-np.inf) for paths in sentences])


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("ties", [False, True])
def test_loop_sweep_and_nbest_agree_under_any_pruning(seed, ties, monkeypatch):
    monkeypatch.setattr(pieces, "PIECES_AT_ONCE", 1 + seed % 5)
    lattice, _ = generated(seed, ties)
    sentences = split(lattice.entries.tolist(), lattice.lengths)
    for beam, states in [(math.inf, 99), (2.0, 99), (0.0, 99), (9.0, 2), (9.0, 1)]:
        pruning = Pruning(beam, states, math.inf)
        looped = [best_path(lattice.scores, entries, pruning) for entries in sentences]
        assert batched_paths(lattice, pruning) == looped
        assert [paths[0].tags if paths else None for paths in nbest(lattice, pruning, 3)] == looped


@pytest.mark.parametrize("seed", SEEDS)
def test_forward_and_posteriors(seed):
    lattice, sentences = generated(seed)
    found = posteriors(lattice, EXACT)
    assert np.allclose(forward(lattice, EXACT), list(map(total, sentences)), rtol=0, atol=1e-10)
    assert np.allclose(found.log_total, list(map(total, sentences)), rtol=0, atol=1e-10)
    assert not np.isnan(found.probability).any()
    tokens = split(list(zip(found.tag, found.probability)), np.diff(found.offsets))
    for paths, sentence in zip(sentences, split(tokens, lattice.lengths)):
        for position, candidates in enumerate(sentence if paths else ()):
            for tag, probability in candidates:
                through = {path: score for path, score in paths.items() if path[position] == tag}
                assert probability == pytest.approx(
                    np.exp(total(through) - total(paths)), abs=1e-12
                )


@pytest.mark.parametrize("seed", SEEDS)
def test_expected_counts(seed):
    lattice, sentences = generated(seed)
    expected, start = Counter(), 0
    for paths, length in zip(sentences, lattice.lengths):
        for path, score in paths.items():
            padded = (T, *path, T)
            for at in range(length):
                expected[start + at, *padded[at : at + 3]] += np.exp(score - total(paths))
        start += length
    *keys, probability = windows(lattice, EXACT)[1]
    assert dict(zip(zip(*(key.tolist() for key in keys)), probability)) == pytest.approx(expected)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("ties", [False, True])
def test_nbest(seed, ties):
    lattice, sentences = generated(seed, ties)
    for paths, found in zip(sentences, nbest(lattice, EXACT, 7)):
        scores = [path.log_score for path in found]
        assert scores == pytest.approx(sorted(paths.values(), reverse=True)[:7])
        assert scores == pytest.approx([paths[tuple(path.tags)] for path in found])
        assert len({tuple(path.tags) for path in found}) == len(found)


@pytest.mark.parametrize("seed", range(10))
def test_the_dense_kernel_equals_enumeration(seed):
    random = np.random.default_rng(seed)
    lengths = random.integers(1, 6, 5)
    node, transition = random.random((lengths.sum(), T)), random.random((T, T))
    transition[0, 1] = 0
    log_total, tags, pairs = 0, np.zeros_like(node), np.zeros((T, T))
    for tokens in split(range(len(node)), lengths):
        paths = np.array(list(product(range(T), repeat=len(tokens))))
        weights = node[tokens, paths].prod(1) * transition[paths[:, :-1], paths[:, 1:]].prod(1)
        log_total += np.log(weights.sum())
        for path, share in zip(paths, weights / weights.sum()):
            tags[tokens, path] += share
            np.add.at(pairs, (path[:-1], path[1:]), share)
    plan = dense.schedule(lengths)
    found = dense.expectations(node[plan.token], transition, plan)
    assert found.log_total == pytest.approx(log_total)
    assert np.allclose(found.tags, tags[plan.token]) and np.allclose(found.pairs, pairs)


def test_the_position_of_death_is_reported():
    table = log(np.array([[0.0, 1, 0], [0, 1, 1], [1, 0, 0]]))  # start, 0, then 1s, end
    node = log(np.array([[1.0, 1], [1, 0], [1, 1], [1, 1], [1, 1], [1, 1]]))
    lattice = matrix_lattice(node, Transitions.first_order(table), [3, 1, 2])
    assert viterbi(lattice, EXACT).died == {0: 1, 1: 1}


def test_a_long_sentence_with_no_cut_does_not_underflow():
    transitions = Transitions.first_order(np.log(np.full((3, 3), 1 / 3)))
    lattice = matrix_lattice(np.tile(np.log([0.2, 0.6]), (4000, 1)), transitions, [4000])
    found = posteriors(lattice, EXACT)
    assert found.log_total[0] == pytest.approx(4000 * math.log(0.8 / 3) + math.log(1 / 3))
    assert np.allclose(found.probability, np.tile([0.25, 0.75], 4000))


def test_a_search_too_large_for_memory_is_refused(monkeypatch):
    monkeypatch.setattr(sweep, "MAX_EDGES", 50)
    lattice = matrix_lattice(np.zeros((3, 9)), Transitions.first_order(np.zeros((10, 10))), [3])
    with pytest.raises(ModelError, match="--beam"):
        batched_paths(lattice, EXACT)
