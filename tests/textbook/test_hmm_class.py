"""The textbook's algorithms against enumeration, and the fast ones against the textbook's."""

import json
from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from support import ROOT, output, tagged, write

import hmmtag
from hmmtag import HMM
from hmmtag.arrays import normalised
from hmmtag.corpus.batch import Batch
from hmmtag.lattice import dense, pieces
from hmmtag.lattice.forward_backward import forward, posteriors
from hmmtag.lattice.graph import EXACT
from hmmtag.lattice.one_sentence import best_path
from hmmtag.lattice.viterbi import batch_viterbi
from hmmtag.training import reestimation

STATES, SYMBOLS = "ABCD", "xyz"
WORKED = json.loads((ROOT / "tests/textbook/worked-examples.json").read_text())
seeded = pytest.mark.parametrize("seed", range(20))


def random_case(seed, length):
    """Ending is by turns absent, a probability, and a mere weight."""
    random = np.random.default_rng(seed)

    def row(names, total=1):
        return dict(zip(names, total * normalised(random.random(len(names)))))

    end = row(STATES) if seed % 3 else None
    moves = {one: row(STATES, 1 - end[one] if seed % 3 == 1 else 1) for one in STATES}
    hmm = HMM(row(STATES), moves, {one: row(SYMBOLS) for one in STATES}, end)
    return hmm, random.choice(list(SYMBOLS), length).tolist()


def all_paths(hmm, symbols):
    paths = np.array(list(product(range(len(STATES)), repeat=len(symbols))))
    weights = hmm.start[paths[:, 0]] * hmm.transitions[paths[:, :-1], paths[:, 1:]].prod(1)
    weights *= hmm.emissions[paths, list(map(SYMBOLS.index, symbols))].prod(1)
    return paths, weights if hmm.end is None else weights * hmm.end[paths[:, -1]]


def arrays(hmm):
    rows = hmm.start, hmm.transitions, hmm.emissions, () if hmm.end is None else hmm.end
    return np.concatenate(rows, axis=None)


@seeded
def test_the_textbook_equals_enumeration(seed):
    hmm, symbols = random_case(seed, 1 + seed % 5)
    paths, weights = all_paths(hmm, symbols)
    best = [STATES[state] for state in paths[weights.argmax()]]
    assert hmm.viterbi(symbols) == (best, pytest.approx(np.log(weights.max())))
    assert hmm.log_probability(symbols) == pytest.approx(np.log(weights.sum()))
    through = np.array([np.bincount(states, weights) for states in paths.T])
    assert np.allclose(hmm.forward(symbols) * hmm.backward(symbols), through, atol=0)
    assert np.allclose(hmm.posteriors(symbols), normalised(through))


@pytest.mark.parametrize("case", WORKED, ids=lambda case: case["model"])
def test_worked_examples(case):
    name, symbols = case["model"].removesuffix(".toml"), case["input"].split()
    if name in ("arc-emissions", "class-trigram"):
        with pytest.raises(hmmtag.ModelError, match="first-order, and cannot hold"):
            HMM.load(name)
        return
    hmm = HMM.load(name)
    assert np.exp(hmm.log_probability(symbols)) == pytest.approx(
        case["probability"], rel=1e-6, abs=0
    )
    if not case["probability"]:
        for call in hmm.viterbi, hmm.posteriors, lambda one: hmm.reestimated([one]):
            with pytest.raises(hmmtag.ImpossibleSentenceError):
                call(symbols)
        return
    assert np.exp(hmm.viterbi(symbols)[1]) == pytest.approx(
        case["best"][0]["probability"], rel=1e-6, abs=0
    )
    expected = [[row.get(state, 0) for state in hmm.states] for row in case["posteriors"]]
    assert np.allclose(hmm.posteriors(symbols), expected)


@seeded
def test_the_fast_code_equals_the_textbook(seed):
    """The last sequences are so long that their probabilities are too small for a float."""
    hmm, symbols = random_case(seed, 1 + 3 * seed**2)
    path, gamma = list(map(STATES.index, hmm.viterbi(symbols)[0])), hmm.posteriors(symbols)
    lattice = hmm._as_model().lattice(Batch.of([symbols]), np.inf)

    def score(states):  # a long sequence may have several best paths
        states = np.array(states)
        factors = hmm.transitions[states[:-1], states[1:]], [hmm.start[states[0]]]
        emitted = hmm.emissions[states, list(map(SYMBOLS.index, symbols))]
        return np.log(np.concatenate([*factors, emitted])).sum() + hmm._log_end()[states[-1]]

    fast = best_path(lattice.scores, lattice.entries.tolist(), EXACT)
    assert batch_viterbi(lattice, pieces.columns_of(lattice), EXACT)[0][:-1].tolist() == fast
    assert score(fast) == pytest.approx(score(path), abs=1e-9)
    assert score(path) == pytest.approx(hmm.viterbi(symbols)[1])
    assert forward(lattice, EXACT)[0] == pytest.approx(hmm.log_probability(symbols))
    assert np.allclose(posteriors(lattice, EXACT).probability, gamma.ravel())

    node = np.exp(hmm._log_b(symbols))
    node[0] *= hmm.start
    node[-1] *= np.exp(hmm._log_end())
    plan = dense.schedule(lattice.lengths)
    assert np.allclose(dense.expectations(node, hmm.transitions, plan).tags, gamma)


@seeded
def test_baum_welch_equals_the_command_and_never_loses(seed):
    hmm, symbols = random_case(seed, 2 + 3 * seed**2)
    sequences = [symbols, ["x"], ["z", "y"]]
    *_, last = reestimation.iterate(hmm._as_model(), Batch.of(sequences), 1)
    fast, new = HMM.__new__(HMM), hmm.reestimated(sequences)
    fast._take(last.model.matrices)
    assert np.allclose(arrays(new), arrays(fast))
    assert sum(map(new.log_probability, sequences)) > sum(map(hmm.log_probability, sequences))


def test_counting_by_hand():
    corpus = tagged("dogs/N bark/V\ndogs/N chase/V cats/N\nbark/V")
    hmm = HMM.count([*corpus, []])
    assert (hmm.states, hmm.symbols) == (("N", "V"), ("dogs", "bark", "chase", "cats"))
    assert np.allclose(3 * arrays(hmm), [2, 1, 0, 2, 1, 0, 2, 0, 0, 1, 0, 2, 1, 0, 1, 2])
    smoothed = HMM.count(corpus, k=1)
    assert np.allclose(smoothed.transitions[0], [1 / 6, 3 / 6])
    assert np.allclose(smoothed.emissions[0], [3 / 7, 1 / 7, 1 / 7, 2 / 7])


@pytest.mark.parametrize("seed", range(3))
def test_samples_come_as_often_as_the_model_says(seed):
    hmm, _ = random_case(seed, 1)
    drawn = Counter("".join(symbol for symbol, _ in hmm.sample(2, n)) for n in range(1500))
    pairs = list(map("".join, product(SYMBOLS, repeat=2)))
    expected = normalised(np.exp(list(map(hmm.log_probability, pairs))))
    assert np.allclose([drawn[pair] / 1500 for pair in pairs], expected, atol=0.03)
    assert hmm.sample(50, 1) == hmm.sample(50, 1) != hmm.sample(50, 2)


def test_a_saved_model_comes_back_in_the_same_order_and_serves_the_command():
    moves = {"C": {"A": Fraction(1, 2)}, "B": {"C": np.float32(1)}, "A": {"B": "1/4"}}
    hmm = HMM({"A": 0, "C": 0, "B": 1}, moves, {"C": {3: 0, 2: 1}, "A": {1: 1}, "B": {1: 1}})
    hmm.save("mine.toml")
    again = HMM.load("mine.toml")
    assert (
        (again.states, again.symbols) == (hmm.states, hmm.symbols) == (tuple("ACB"), tuple("321"))
    )
    assert arrays(again).tolist() == arrays(hmm).tolist()
    assert hmm.viterbi([1, 2]) == hmm.viterbi("1 2") == hmm.viterbi("12") == (["B", "C"], 0)
    assert output("tag", "-m", "mine.toml", stdin="1 2") == "1/B 2/C\n"


def test_a_file_wins_over_an_example_of_its_name():
    assert output("tag", "-m", "ice-cream", stdin="3 3") == "3/HOT 3/HOT\n"
    hmmtag.train(tagged("3/MINE")).save("ice-cream")
    assert output("tag", "-m", "ice-cream", stdin="3") == "3/MINE\n"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: HMM({"A": 1}, {"A": {"A": 0.7, "B": 0.7}}), "row 'A' sums to 1.4"),
        (lambda: HMM({"A": -1}, {}), "use a number from 0 to 1"),
        (lambda: HMM({"A": 1}, {}, {"a": {"x": 1}}), "'a' is not a state"),
        (lambda: HMM([1], {}), "must list probabilities"),
        (lambda: HMM({"A": 1}, [[1]]), "a row for each state"),
        (lambda: HMM({"A": 1}, {"A A": {"A": 1}}), "cannot hold histories"),
        (lambda: HMM.load("en"), "trained on a corpus"),
        (lambda: HMM.load("vowels").save(write("notes.toml", "mine")), "not a model"),
        (lambda: HMM.load("vowels").forward(["q"]), "no symbol 'q'"),
        (lambda: HMM.load("vowels").viterbi([]), "one symbol or more"),
        (lambda: HMM.load("vowels").reestimated(["x", "y"]), "a list of sequences"),
        (lambda: HMM.load("vowels").sample(0), "from 1"),
        (lambda: HMM.count([("a", "B")]), "sentence 1"),
        (lambda: HMM.count([]), "nothing to count"),
        (lambda: HMM.count(tagged("a/B"), k=-1), "from 0"),
    ],
)
def test_what_is_refused(call, message):
    with pytest.raises(hmmtag.HmmtagError, match=message):
        call()


def test_drawings_keep_text_as_text():
    hmm = HMM({"<b>": 1}, {"<b>": {"<b>": 0.25}}, {"<b>": {"<i>": 0.5}})
    for drawn in hmm, hmm.trellis(["<i>", "<i>"]):
        html = drawn._repr_html_()
        assert "&lt;b&gt;" in html and "<b>" not in html and "<i>" not in html
        assert "0.25" in html and "0.25" in repr(drawn)
    assert "<svg" in html
