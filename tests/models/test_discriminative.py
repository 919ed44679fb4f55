"""The feature-based taggers."""

import math
from itertools import pairwise, product

import numpy as np
import pytest
from support import (
    METHODS,
    TEST,
    TRAIN,
    batch_of,
    error,
    output,
    random_corpus,
    records,
    tagged,
    words_of,
    write,
)

import hmmtag
from hmmtag.arrays import softmax, split
from hmmtag.corpus.batch import Batch
from hmmtag.lattice.forward_backward import forward
from hmmtag.lattice.graph import EXACT
from hmmtag.linear import regression
from hmmtag.models.discriminative import crf
from hmmtag.models.options import Options, model_class
from hmmtag.pipeline.search import Search
from hmmtag.pipeline.tagging import predictions
from hmmtag.training import supervised

FEATURE_METHODS = [name for name in METHODS if model_class(name).needs_sentences]


def slope(function, point):
    """By central differences."""
    steps = np.eye(point.size).reshape(-1, *point.shape) * 1e-6
    return (
        np.reshape([function(point + h) - function(point - h) for h in steps], point.shape) / 2e-6
    )


def test_the_classifiers_gradient_matches_finite_differences():
    random = np.random.default_rng(0)
    weights, features = random.normal(size=(6, 3)), random.integers(0, 6, (4, 5))
    targets = random.random((5, 3))
    errors = regression.softmax_loss(regression.scores(weights, features), targets)
    numeric = slope(lambda w: -(targets * np.log(softmax(w[features].sum(0)))).sum(), weights)
    assert np.allclose(regression.gradient(errors, features, 6), numeric, atol=1e-6)


def test_the_crfs_loss_matches_enumeration_and_its_gradient_finite_differences():
    random = np.random.default_rng(1)
    scores, transition = random.normal(size=(8, 3)), random.normal(size=(4, 4))
    tags, lengths = random.integers(0, 3, 8), np.array([3, 1, 4])
    previous = np.roll(tags, 1)
    previous[[0, 3, 4]] = 3, 3, 4  # the third chain starts after a gap
    truth = crf.chains_of(tags, previous, np.isin(np.arange(8), [2, 7]), lengths, 3)

    expected = 0
    for tokens, start, end in zip(split(range(8), lengths), [[3], [3], []], [[3], [], [3]]):
        weight = {
            path: scores[tokens, path].sum()
            + sum(transition[pair] for pair in pairwise([*start, *path, *end]))
            for path in product(range(3), repeat=len(tokens))
        }
        expected += np.logaddexp.reduce([*weight.values()]) - weight[tuple(tags[tokens])]
    scores = scores[truth.plan.token]
    loss, by_score, by_transition = crf.chain_loss(scores, transition, truth)
    assert loss == pytest.approx(expected)
    assert np.allclose(
        by_score, slope(lambda s: crf.chain_loss(s, transition, truth)[0], scores), atol=1e-6
    )
    assert np.allclose(
        by_transition, slope(lambda t: crf.chain_loss(scores, t, truth)[0], transition), atol=1e-6
    )


def path_score(model, node, path):
    """From each method's definition, without the lattice."""
    end, method = len(model.tags), model.options.method
    padded = [end, end, *path, end]
    if method == "crf":
        return node[range(len(path)), path].sum() + sum(
            model.tag_weights[p] for p in pairwise(padded[1:])
        )
    total = 0
    for at, tag in enumerate(path):
        logits = node[at]
        if method != "maxent":
            seen = [np.array([padded[at + 2 + offset]]) for offset in model.offsets]
            logits = logits + model.tag_weights[model.tag_features(*seen)[:, 0]].sum(0)
        total += math.log(softmax(logits)[tag])
    return total


@pytest.mark.parametrize("method", FEATURE_METHODS)
def test_decoding_and_the_partition_function_equal_enumeration(method):
    tagger = hmmtag.train(random_corpus(5), method=method)
    model, words = tagger._model, ["Cat", "be", "new", "a"]
    node = model.word_scores(Batch.of([words])).astype(float)
    scores = {path: path_score(model, node, path) for path in product(range(3), repeat=4)}
    total = np.logaddexp.reduce([*scores.values()])
    best = max(scores, key=scores.get)
    assert predictions(model, Batch.of([words]), Search(EXACT)) == [model.tags[tag] for tag in best]
    assert forward(model.lattice(Batch.of([words]), math.inf), EXACT)[0] == pytest.approx(total)
    assert tagger.nbest(words, 1)[0][1] == pytest.approx(scores[best] - total, abs=1e-4)
    if method in ("maxent", "memm"):
        assert total == pytest.approx(0, abs=1e-9)


def test_a_memm_with_one_state_is_greedy(models):
    model = hmmtag.load(models["memm"])._model
    for words in words_of(hmmtag.read_corpus(TEST)):
        node, path = model.word_scores(Batch.of([words])).astype(float), []
        for _ in words:
            path.append(
                max(range(len(model.tags)), key=lambda t: path_score(model, node, [*path, t]))
            )
        found = predictions(model, Batch.of([words]), Search(EXACT._replace(max_states=1)))
        assert found == [model.tags[tag] for tag in path]


@pytest.mark.parametrize("method", FEATURE_METHODS)
def test_they_beat_the_baseline(method, models):
    result = hmmtag.evaluate(hmmtag.load(models[method]), hmmtag.read_corpus(TEST))
    assert result.accuracy > result.baseline["accuracy"]


def test_training_stops_early_and_keeps_the_best_pass():
    accuracies, weights = iter([0.1, 0.5, 0.4, 0.5, 0.3, 0.9]), []

    def dev_accuracy(model):
        weights.append(model.weights)
        return next(accuracies)

    corpus = [batch_of(random_corpus(6))]
    model = supervised.train(
        corpus, Options("crf"), supervised.Extras(dev_accuracy=dev_accuracy)
    ).model
    assert len(weights) == 5
    assert np.array_equal(model.weights, weights[1]) and not np.array_equal(weights[1], weights[4])


def test_dev_and_seed_on_the_command_line():
    for name, seed in [("a", 1), ("b", 1), ("c", 2)]:
        output("train", TRAIN, "--method", "memm", "--dev", TEST, "--seed", seed, "-o", name)
    a, b, c = (hmmtag.load(name)._model.weights for name in "abc")
    assert np.array_equal(a, b) and not np.array_equal(a, c)


def test_a_large_tag_set_is_refused():
    write("many.txt", " ".join(f"w/T{n}" for n in range(200)))
    assert "--method hmm" in error("train", "many.txt", "--method", "crf")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("decode", ["viterbi", "posterior"])
def test_iob_output_is_always_valid(method, decode):
    corpus = tagged("in/O New/B-LOC York/I-LOC\nAnn/B-PER Lee/I-PER ran/O\nin/O Oslo/B-LOC") * 12
    hmmtag.train(corpus, method=method).save("model.hmmtag")
    text = "".join(
        " ".join(words) + "\n" for words in product(["York", "Lee", "in", "Ann", "Zed"], repeat=3)
    )
    extra = ["--nbest", 4] * (decode == "viterbi")
    for record in records(
        "tag", "--format=tokens", "--to=jsonl", "--decode", decode, *extra, stdin=text
    ):
        for tags in [record["tags"], *(path["tags"] for path in record.get("nbest", ()))]:
            assert all(b[0] != "I" or a[1:] == b[1:] for a, b in pairwise(["O", *tags]))


def test_iob1_keeps_its_own_rules():
    corpus = tagged("in/O Oslo/I-LOC\nOslo/I-LOC Bergen/B-LOC ran/O") * 12
    assert hmmtag.train(corpus).tag(["in", "Bergen"]) == [("in", "O"), ("Bergen", "I-LOC")]


@pytest.mark.parametrize("command", [["sample"], ["score"], ["reestimate", "-"]])
def test_jobs_that_need_an_hmm_say_why(command, models):
    assert "gives no probability to words" in error(*command, "-m", models["crf"], stdin="a b")
