import json
import math
from itertools import product

import numpy as np
import pytest
from support import METHODS, TEST, TRAIN, all_paths, output, random_corpus, tagged, words_of

import hmmtag
from hmmtag.corpus.batch import Batch
from hmmtag.lattice import sweep
from hmmtag.lattice.graph import EXACT
from hmmtag.models.hmm import smoothing
from hmmtag.pipeline.search import Search
from hmmtag.pipeline.tagging import predictions

SMOOTHINGS = ["witten-bell", "interpolation", "add-k", "none"]
PARTS = [
    {"ngram": n, "smoothing": s, "unknown": u, "lexicalize": lexicalize}
    for n, s, u, lexicalize in product(
        [2, 3], SMOOTHINGS, ["loglinear", "suffix", "uniform"], [True, False]
    )
]
PARTS += [parts | {"states": 7} for parts in PARTS[::5]]
every_hmm = pytest.mark.parametrize(
    "parts", PARTS, ids=lambda parts: "-".join(map(str, parts.values()))
)


@every_hmm
def test_exact_viterbi_and_score_equal_enumeration(parts):
    tagger = hmmtag.train(random_corpus(1, sentences=25 + 100 * ("states" in parts)), **parts)
    assert len(tagger._model.states.names) == parts.get("states", 3)
    for words in [["a"], ["Cat", "new", "w1s"], ["be", "Qa", "Zed", "dog", "a"]]:
        paths = all_paths(tagger._model, words)
        tags = tuple(predictions(tagger._model, Batch.of([words]), Search(EXACT)))
        assert paths.get(tags, -np.inf) == pytest.approx(max(paths.values()), abs=1e-5)
        assert tagger.score(words) == pytest.approx(
            np.logaddexp.reduce([*paths.values()]), abs=1e-3
        )


def assert_proper(model, histories):
    scores, numbers, _ = model.lattice(Batch.of([model.symbols]), math.inf)
    _, tag, node, context = (
        column[: scores.candidates.offsets[len(numbers) + 1]] for column in scores.candidates
    )
    group = model.transitions.group
    for older in histories:
        normaliser = model.log_normaliser(np.arange(len(scores.before)), group[older])
        rows = model.transitions.table[model.transitions.history[group[older], tag]]
        rows = rows + scores.after[context][:, group] - normaliser[context, None]
        sums = np.exp(rows).sum(1)
        assert np.allclose(
            sums[sums > 0] if model.options.smoothing == "none" else sums, 1, atol=1e-5
        )

        # Known words, and each kind of unknown word, given the previous tag. These sum to 1 only
        # if the search's table had the true normaliser taken off.
        ratio = np.exp(scores.before[:, group[older]] + normaliser)
        known = np.bincount(tag[1:], (np.exp(node) * ratio[context])[1:])
        mass = model.tables.unknown_mass
        unknown = (mass * ratio[1 : 1 + mass.size].reshape(mass.shape)).sum(0) / model.state_mass
        assert model.options.smoothing == "none" or np.allclose(known + unknown, 1, atol=1e-5)


@every_hmm
def test_every_distribution_sums_to_one(parts):
    assert_proper(hmmtag.train(random_corpus(2, sentences=125), **parts)._model, range(4))


def test_a_large_tag_set_is_grouped_and_still_sums_to_one():
    tags = [f"P{n % 7}|F={n % 5}|G={n}" for n in range(150)]
    model = hmmtag.train(random_corpus(3, tags, 400))._model
    assert len(model.transitions.history) <= 65
    assert len(model.transitions.table) < 1500
    assert_proper(model, [0, 77, len(model.tags)])


def test_the_textbook_hmm_is_relative_frequencies():
    corpus = tagged("the/D dog/N runs/V\nthe/D runs/N\ndog/N runs/V")
    tagger = hmmtag.train(corpus, ngram=2, smoothing="none", unknown="uniform", lexicalize=False)
    # P(D|start) P(the|D) P(N|D) P(dog|N) P(V|N) P(runs|V) P(end|V)
    assert math.exp(tagger.score(["the", "dog", "runs"])) == pytest.approx(2 / 3 * 2 / 3 * 2 / 3)
    with pytest.raises(hmmtag.ImpossibleSentenceError, match="word 2 'the'"):
        tagger.tag(["dog", "the", "dog"])


def test_smoothers_on_a_worked_example():
    corpus = tagged("a/A a/A b/B\na/A b/B")  # A is followed by A once and by B twice

    def after_a(**parts):
        return np.exp(hmmtag.train(corpus, ngram=2, **parts)._model.transitions.table[0])

    assert after_a(smoothing="add-k", k=1) == pytest.approx(np.array([2, 3, 1]) / 6)
    unigram, weight = np.array([3, 2, 2]) / 7, 2 * smoothing.BACKOFF
    assert after_a() == pytest.approx(([1, 2, 0] + weight * unigram) / (3 + weight))
    # Held out, A A is better predicted by the unigram (1 vote); the other 6 tokens vote bigram.
    expected = 2 / 9 * unigram + 7 / 9 * np.array([1, 2, 0]) / 3
    assert after_a(smoothing="interpolation") == pytest.approx(expected)


def test_the_suffix_model_follows_brants():
    model = hmmtag.train(tagged("ab/X cb/Y db/Y e/Y Ab/X"), method="tnt")._model
    theta, expected = np.std([0.4, 0.6], ddof=1), np.array([0.4, 0.6])
    for shares in ([1 / 4, 3 / 4], [1 / 3, 2 / 3], [1, 0]):  # lower case; ending in b; in ab
        expected = (shares + theta * expected) / (1 + theta)
    assert np.exp(model.guesser(["zab"])[0]) == pytest.approx(expected)


def test_tnt_is_a_preset_of_the_parts():
    corpus, words = random_corpus(4), ["Cat", "new", "a"]
    parts = hmmtag.train(corpus, smoothing="interpolation", unknown="suffix", lexicalize=False)
    assert hmmtag.train(corpus, method="tnt").score(words) == parts.score(words)


def test_the_baseline():
    corpus = tagged("x/A x/A x/B y/A y/A y/A p/B q/B r/C\nz/B z/A")
    tagger = hmmtag.train(corpus, method="baseline")
    expected = [("x", "A"), ("z", "A"), ("new", "B")]  # a tie goes to the commoner tag
    assert tagger.tag(["x", "z", "new"]) == expected
    assert hmmtag.evaluate(hmmtag.train(corpus), [expected]).baseline["accuracy"] == 1


def test_no_ngram_is_counted_across_a_missing_tag():
    counts = hmmtag.train([[("a", "A"), ("x", None), ("b", "B"), ("c", "_")]])._model.counts
    ngrams = smoothing.count_ngrams(counts, np.arange(3), 3)
    assert counts.words == ["a", "b"]
    assert ngrams.unigram.tolist() == [1, 1, 0]
    assert ngrams.bigram.tolist() == [[0, 0, 0], [0, 0, 0], [1, 0, 0]]
    assert ngrams.trigram.sum() == 1


DEGENERATE = {
    "one word": tagged("a/X"),
    "one sentence": tagged("The/D dog/N barks/V"),
    "one tag": tagged("a/X b/X\nc/X"),
    "no rare or capitalised words": tagged("a/X b/Y") * 30,
    "mostly untagged": [[("a", None), ("b", "X"), ("c", None)], [("d", None)]],
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", DEGENERATE)
def test_degenerate_corpora_train_and_tag(name, method):
    corpus = DEGENERATE[name]
    hmmtag.train(corpus, method=method).save("model")
    tagger = hmmtag.load("model")
    assert hmmtag.evaluate(tagger, corpus).accuracy == 1
    assert {tag for _, tag in tagger.tag(["New", "a", "", "words"])} <= set(tagger.tags)


@pytest.mark.parametrize("method", METHODS)
def test_tags_depend_on_neither_batch_nor_reloading(method):
    live = hmmtag.train(hmmtag.read_corpus(TRAIN), method=method)
    live.save("model")
    sentences = words_of(hmmtag.read_corpus(TEST)) * 8 + [[], ["zz"] * 9]
    alone = [hmmtag.load("model").tag(words) for words in sentences[-22:]]
    assert live.tag_sents(sentences)[-22:] == alone
    assert hmmtag.load("model").tag_sents(sentences[::-1])[21::-1] == alone


def test_the_cache_is_bounded_and_changes_nothing(english, monkeypatch):
    sentences = [[f"Blip{n}", f"{n}ed", "it’s", "well"] for n in range(300)]
    expected = english.tag_sents(sentences)
    monkeypatch.setattr("hmmtag.cache.MAX_KEYS", 50)
    tagger = hmmtag.load("en")
    assert list(map(tagger.tag, sentences)) == expected
    (cache,) = tagger._model._entries.values()
    assert len(cache._new) <= 50


@pytest.mark.heavy
def test_a_line_of_100000_tokens_takes_linear_work(english, monkeypatch):
    edges, arriving = [], sweep._arriving
    monkeypatch.setattr(sweep, "_arriving", lambda *a: edges.append(len(a[-1])) or arriving(*a))
    words, work = (
        ["She", "promised", "to", "back", "the", "bill", "and", "they", "blorked", "."],
        [],
    )
    for repeats in (1000, 10_000):
        edges.clear()
        assert -np.inf < english.score(words * repeats) < -10 * repeats
        work.append(sum(edges))
    assert work[1] < 10.1 * work[0]
    tags = [tag for _, tag in english.tag(words * 10_000)]
    assert tags[:6] == ["PRON", "VERB", "PART", "VERB", "DET", "NOUN"]
    assert tags[10:20] == tags[-20:-10]


def test_only_the_look_up_key_is_normalised():
    corpus = tagged("caf\u00e9/A -LRB-/B ``/C ''/D n't/E z/F y/F") * 2 + tagged("p/F q/F")
    words = ["cafe\u0301", "(", "“", "”", "n’t"]
    assert hmmtag.train(corpus, method="baseline").tag(words) == list(zip(words, "ABCDE"))


def test_a_large_table_of_transitions_is_the_same_in_single_precision(monkeypatch):
    corpus = random_corpus(0, "ABCDE", 200)
    double = hmmtag.train(corpus)._model.transitions.table
    monkeypatch.setattr(smoothing, "LARGE_TABLE", 0)
    single = hmmtag.train(corpus)._model.transitions.table
    assert single.dtype == np.float32 and np.allclose(single, double, atol=1e-5)


def test_inspect_shows_the_smoothed_figures_that_explain_uses():
    options = "--ngram=2", "--smoothing=add-k", "--k=1", "--no-lexicalize", "--unknown=uniform"
    output("train", "-", *options, stdin="a/D b/N\na/D c/N\nb/V\n")
    shown = json.loads(output("inspect", "model.hmmtag", "--tag=D", "--json"))
    # D is followed twice by N, and each of D, N, V and the end gets one more.
    assert shown["successors"]["N"] == pytest.approx(3 / 6)
    explained = output("explain", "--format=tokens", stdin="a b")
    assert f"{shown['words']['a']:.3g}" in explained and shown["words"]["a"] < 1
