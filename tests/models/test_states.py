"""Hidden states that are finer than the tags."""

import json
import math
import random
from itertools import pairwise, product

import numpy as np
import pytest
from support import (
    TEST,
    TRAIN,
    all_paths,
    error,
    needs_corpora,
    output,
    random_corpus,
    run,
    tagged,
    treebank,
)

import hmmtag
from hmmtag.corpus.batch import Batch
from hmmtag.lattice.graph import EXACT
from hmmtag.pipeline.search import Search
from hmmtag.pipeline.tagging import tag


def two_kinds_of_auxiliary(sentences):
    """Only the kind of auxiliary, two words back, tells whether an x-word is a verb."""
    draw = random.Random(0)
    kinds = [(["will", "can", "must"], "VERB"), (["is", "was", "were"], "ADJ")]
    return [
        [
            ("it", "PRON"),
            (draw.choice(words), "AUX"),
            ("not", "PART"),
            (f"x{draw.randrange(9)}", last),
        ]
        for words, last in draw.choices(kinds, k=sentences)
    ]


def test_auto_finds_the_states_that_matter_and_else_none():
    tagger = hmmtag.train(two_kinds_of_auxiliary(300), states="auto")
    assert hmmtag.evaluate(tagger, two_kinds_of_auxiliary(100)).accuracy == 1
    assert tagger.tags == hmmtag.train(two_kinds_of_auxiliary(9)).tags
    assert not hmmtag.train(tagged("a/A b/B\n" * 200), states="auto")._model.states.is_split
    assert not hmmtag.train(tagged("a/A b/B"), states="auto")._model.states.is_split


def test_inspect_and_explain_show_states_by_their_words():
    hmmtag.train(two_kinds_of_auxiliary(300), states=6).save("m.hmmtag")
    states = json.loads(output("inspect", "m.hmmtag", "--states", "--json"))["states"]
    auxiliaries = [state for state in states if state["tag"] == "AUX"]
    assert sorted(sorted(one["words"]) for one in auxiliaries) == [
        ["can", "must", "will"],
        ["is", "was", "were"],
    ]
    assert sum(one["share"] for one in auxiliaries) == pytest.approx(1)
    explained = output("explain", "-m", "m.hmmtag", stdin="it will not x1")
    assert "AUX: " in explained and "it/PRON will/AUX not/PART x1/VERB" in explained
    view = json.loads(output("inspect", "m.hmmtag", "--tag=AUX", "--word=is", "--json"))
    assert next(iter(view["successors"])) == "PART" and len(view["words"]) >= 6
    assert next(iter(view["probabilities"])) == "AUX"


def test_posteriors_and_n_best_equal_enumeration():
    model = hmmtag.train(random_corpus(1, sentences=150), states=8)._model
    words = ["Cat", "new", "dog", "a"]
    paths = all_paths(model, words)
    found = tag(model, Batch.of([words]), Search(EXACT, probs=True, nbest=10))
    best = sorted(paths, key=paths.get, reverse=True)[:10]
    assert all(
        paths[tuple(tags)] == pytest.approx(score, abs=1e-4) for tags, score in found.nbest[0]
    )
    assert [score for _, score in found.nbest[0]] == pytest.approx(
        [*map(paths.get, best)], abs=1e-4
    )
    total = np.logaddexp.reduce([*paths.values()])
    for place, shares in enumerate(found.probs.dictionaries()):
        for name, share in shares.items():
            mass = sum(
                math.exp(score - total) for tags, score in paths.items() if tags[place] == name
            )
            assert share == pytest.approx(mass, abs=1e-5)


def test_outside_scores_get_the_transitions_of_the_tags_alone():
    corpus, scores = random_corpus(4, sentences=150), np.random.default_rng(0).normal(size=(5, 3))
    split, plain = hmmtag.train(corpus, states=8), hmmtag.train(corpus)
    assert split.decode_matrix(scores) == plain.decode_matrix(scores)


def test_every_command_takes_such_a_model_and_speaks_of_tags():
    run("train", TRAIN, "--states=30", "-o", "m")
    tags = set(hmmtag.load("m").tags)
    assert tags == set(hmmtag.train(hmmtag.read_corpus(TRAIN)).tags)
    assert {
        pair.rsplit("/", 1)[1] for pair in output("sample", "-m", "m", "--length=4").split()
    } < tags
    assert output("tag", "-m", "m", "--keep-tags", stdin="The/NOUN dog/_\n").startswith("The/NOUN")
    run("reestimate", "-m", "m", TEST, "--iterations=1", "-o", "em")
    assert hmmtag.load("em")._model.states.units == hmmtag.load("m")._model.states.units
    run("crossval", TRAIN, "--folds=2", "--states=20")
    assert "does not apply to crf" in error("train", TRAIN, "--states=9", "--method=crf", code=2)
    assert "must be auto" in error("train", TRAIN, "--states=many", code=2)


def test_an_update_keeps_the_states_and_may_add_a_tag():
    first = hmmtag.train(two_kinds_of_auxiliary(300), states=6)
    updated = hmmtag.train(tagged("it/PRON will/AUX boom/INTJ\n" * 5), update=first)
    assert updated._model.states.units == first._model.states.units
    assert updated.tag(["it", "will", "boom"])[2] == ("boom", "INTJ")
    assert updated.tag(["it", "was", "not", "x2"])[3] == ("x2", "ADJ")


def test_span_tags_stay_valid():
    corpus = tagged("in/O New/B-L York/I-L\nsee/O Old/B-L Sarum/I-L now/O\nRome/B-L is/O\n" * 20)
    tagger = hmmtag.train(corpus, states=8)
    assert tagger._model.states.is_split
    for words in product(["in", "York", "Sarum", "zz"], repeat=3):
        tags = ["O", *(name for _, name in tagger.tag(list(words)))]
        assert ("O", "I-L") not in pairwise(tags)


@needs_corpora
def test_auto_on_ewt():
    tagger = hmmtag.train(hmmtag.read_corpus(treebank("en_ewt", "train")), states="auto")
    assert hmmtag.evaluate(tagger, hmmtag.read_corpus(treebank("en_ewt", "test"))).accuracy > 0.9555


@pytest.mark.parametrize(
    "parts", [{}, {"method": "tnt"}, {"unknown": "uniform", "smoothing": "none"}]
)
def test_auto_copes_with_a_tag_that_only_one_fold_has(parts):
    tagger = hmmtag.train([[("oh", "INTJ")], *two_kinds_of_auxiliary(200)], states="auto", **parts)
    assert tagger.tag(["oh"]) == [("oh", "INTJ")]
