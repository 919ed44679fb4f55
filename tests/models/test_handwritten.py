"""TOML models, and the commands that show a whole HMM: score, sample and explain."""

import json
import math
import re
from collections import Counter
from itertools import product

import numpy as np
import pytest
from support import (
    EXAMPLES,
    PROSE,
    ROOT,
    error,
    output,
    random_corpus,
    records,
    run,
    tagged,
    write,
)

import hmmtag
from hmmtag.corpus.batch import Batch
from hmmtag.corpus.builder import sentences_of
from hmmtag.lattice.graph import EXACT
from hmmtag.models.hmm.handwritten import warnings
from hmmtag.models.hmm.sampling import Sampler
from hmmtag.pipeline.search import Search
from hmmtag.reports.trellis import SUMS, trellis_of

WORKED = json.loads((ROOT / "tests/textbook/worked-examples.json").read_text())
VOWELS = EXAMPLES / "vowels.toml"


@pytest.mark.parametrize("case", WORKED, ids=lambda case: f"{case['model']} {case['input']}")
def test_the_worked_examples(case):
    model, text, possible = EXAMPLES / case["model"], case["input"], case["probability"] > 0
    (score,) = records("score", "-m", model, "--json", stdin=text)
    assert score["log_prob"] == (pytest.approx(math.log(case["probability"])) if possible else None)
    (record,) = records(
        "tag", "-m", model, "--to=jsonl", "--probs", "--nbest=3", stdin=text, code=1 - possible
    )
    assert [math.exp(path["log_prob"]) for path in record["nbest"]] == pytest.approx(
        [best["probability"] for best in case["best"]], rel=1e-8
    )
    assert [" ".join(path["tags"]) for path in record["nbest"]] == [
        best["tags"] for best in case["best"]
    ]
    assert record["probs"] == (
        case["posteriors"] and [pytest.approx(p, rel=1e-8) for p in case["posteriors"]]
    )
    explained = output("explain", "-m", model, stdin=text, code=1 - possible)
    if possible:
        assert re.search(rf"</s> +\* .* {case['best'][0]['probability']:.4g} ", explained)


def test_probabilities_and_nbest_in_each_format():
    def shown(*flags):
        return output("tag", "-m", VOWELS, *flags, stdin="x")

    assert shown("--probs") == "x/C[C:0.9492,V:0.0508]\n"
    assert shown("--probs", "--to=vertical") == "x\tC\tC:0.9492,V:0.0508\n\n"
    assert shown("--probs", "--to=conllu").endswith("\tProbs=C:0.9492,V:0.0508\n\n")
    assert shown("--nbest=5") == "x/C\t-2.8824\nx/V\t-5.8091\n\n"
    assert shown("--nbest=5", "--to=vertical") == "%% log_prob\t-2.8824\t-5.8091\nx\tC\tV\n\n"
    assert "# nbest_2 = -5.8091 V\n" in shown("--nbest=5", "--to=conllu")


def test_each_line_of_symbols_is_a_sequence():
    assert output("tag", "-m", VOWELS, stdin="x y\nz z\n").count("\n") == 2
    assert "word 2 'q'" in error("tag", "-m", VOWELS, stdin="x q")


def test_restrictions_apply_to_arc_emissions():
    command = ("tag", "-m", EXAMPLES / "arc-emissions.toml", "--keep-tags", "--format=slash")
    assert output(*command, stdin="t/B o/_ e/_") == "t/B o/A e/B\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[transitions]\n"<s>" = {A = 1}\nA = {A = 0.7, B = 0.4}', "row 'A' sums to 1.1"),
        ('[transitions]\n"<s>" = {A = -0.1}', "row '<s>' gives 'A'"),
        ('[transitions]\n"<s>" = {A = nan}', "row '<s>' gives 'A'"),
        ('[transitions]\n"<s>" = {A = "1"}', "row '<s>' gives 'A'"),
        ("[transitions]\nA = {A = 1}", 'no "<s>" row'),
        ('[transitions]\n"<s>" = {A = 1}\n"A A A" = {A = 1}', "one state or two"),
        ('[transitions]\n"<s>" = {A = 1}\n"A <s>" = {A = 1}', "only begin a history"),
        ('[transitions]\n"<s>" = {A = 1}\n[emissions]\nB = {x = 1}', "'B' is not a state"),
        ('[transitions]\n"<s>" = {A = 1}\n[emission]', "unknown table 'emission'"),
        ('[transitions]\n"<s>" = {A = 1}\n[end]\nA = 2', r"\[end\] gives 'A'"),
        ("[transitions]\nA = ", "not valid TOML"),
    ],
)
def test_faults_name_their_row(text, message):
    with pytest.raises(hmmtag.ModelError, match=message):
        hmmtag.load(write("model.toml", text))


@pytest.mark.parametrize("case", WORKED[:3] + WORKED[4:], ids=lambda case: case["model"])
def test_a_model_survives_both_kinds_of_file(case):
    hmmtag.load(EXAMPLES / case["model"]).save("copy.hmmtag")
    hmmtag.load("copy.hmmtag").save("copy.toml")
    assert math.exp(hmmtag.load("copy.toml").score(case["input"].split())) == pytest.approx(
        case["probability"]
    )


def test_score_picks_the_best_model_and_gives_perplexity():
    a, b = EXAMPLES / "letter-a.toml", EXAMPLES / "letter-b.toml"
    first, second = records("score", "-m", a, "-m", b, "--json", stdin="1 3 2 1\n3 3\n")
    assert first["best"] == str(b) and first["log_prob"] == pytest.approx(math.log(0.0096768))
    assert second["best"] is None
    assert f"perplexity {0.0023976**-0.25:.6g}" in output("score", "-m", a, stdin="1 3 2 1")
    assert "equal terms" in error("score", "-m", a, "-m", "en", stdin="1")
    assert records("score", "--json", stdin="She zorbled")[0]["unknown"] == 1


def test_knowing_fewer_words_is_no_advantage():
    hmmtag.train(tagged("un/D chat/N dort/V\nle/D chien/N court/V")).save("tiny")
    assert {one["best"] for one in records("score", "-m", "tiny", "-m", "en", "--json", PROSE)} == {
        "en"
    }


def test_outside_scores_are_decoded_under_the_transitions():
    tagger = hmmtag.load(VOWELS)
    matrix = np.log([[0.08, 0.01], [0.02, 0.14], [0.07, 0.20]])
    assert tagger.tags == ("C", "V")
    assert tagger.decode_matrix(matrix) == (["C", "V", "C"], pytest.approx(math.log(0.000296352)))
    assert tagger.score_matrix(matrix + 1000) == pytest.approx(math.log(0.000468214) + 3000)
    for bad in ([[0.0]], [[0, math.nan]], [], "text"):
        with pytest.raises(hmmtag.InputError):
            tagger.decode_matrix(bad)
    with pytest.raises(hmmtag.ImpossibleSentenceError):
        tagger.decode_matrix([[0, 0], [-math.inf, -math.inf]])


def assert_frequencies_match(tagger, length, symbols, draws=20_000):
    """Of the sampled sequences of two words, against their share of the model's probability."""
    sampled = Sampler(tagger._model, 0).batches(draws, length)
    sentences = (one for batch in sampled for one in sentences_of(batch))
    seen = Counter((*one.words, *one.tags) for one in sentences if len(one.words) == 2)
    weights = {
        (*words, *tags): math.exp(log_prob)
        for words in product(symbols, repeat=2)
        if tagger.score(words) > -math.inf
        for tags, log_prob in tagger.nbest(words, 100)
    }
    assert seen.keys() <= weights.keys() and seen.total() > 1000
    for key, weight in weights.items():
        expected = seen.total() * weight / sum(weights.values())
        assert abs(seen[key] - expected) < 4.5 * math.sqrt(expected) + 2


@pytest.mark.parametrize(
    ("name", "symbols"),
    [("arc-emissions", "toe"), ("class-trigram", "troey"), ("weather-chain", ["Rain", "Dry"])],
)
def test_sample_frequencies_match_a_written_model(name, symbols):
    assert_frequencies_match(hmmtag.load(EXAMPLES / f"{name}.toml"), 2, symbols)


def test_sample_frequencies_match_a_lexicalised_model():
    corpus = [
        [(word[0].lower() if word[0] in "ab" else "c", tag) for word, tag in one]
        for one in random_corpus(7, sentences=60)
    ]
    assert_frequencies_match(hmmtag.train(corpus), None, "abc")


def test_the_sample_command():
    first = output("sample", "-n", 4, "--length", 7, "--seed", 1)
    assert [len(line.split()) for line in first.splitlines()] == [7] * 4
    assert (
        first
        == output("sample", "-n", 4, "--length", 7, "--seed", 1)
        != output("sample", "-n", 4, "--length", 7)
    )
    letters = output("sample", "-m", EXAMPLES / "letter-a.toml", "-n", 20, "--length", 4)
    assert all(line.endswith("/s3") for line in letters.splitlines())
    assert "dead end" in error("sample", "-m", EXAMPLES / "letter-a.toml", "--length", 2)


@pytest.mark.parametrize(
    "method", ["hmm", "tnt", "baseline", "maxent", "memm", "bidirectional", "crf"]
)
def test_the_trellis_adds_up_and_ends_on_viterbis_path(method, models):
    tagger, words = hmmtag.load(models[method]), ["They", "back", "the", "zorby", "plan"]
    trellis = trellis_of(tagger._model, Batch.of([words]), Search())
    assert trellis.best_path() == " ".join(map("/".join, tagger.tag(words)))
    assert [column.guessed for column in trellis.columns] == [
        False,
        False,
        False,
        True,
        False,
        False,
    ]
    for earlier, column in zip(trellis.columns, trellis.columns[1:]):
        for cell in column.cells.values():
            assert cell.score == pytest.approx(
                earlier.cells[cell.back].score + cell.transition + cell.emission
            )
    if trellis.is_hmm:
        end = trellis.columns[-1]
        assert end.cells[end.best].score == pytest.approx(tagger.nbest(words, 1)[0][1], abs=1e-4)


def test_explain_shows_the_textbook_numbers():
    table = output("explain", "-m", VOWELS, stdin="x y z")
    assert re.search(r"\* +C +0.0002964 +0.9 +0.07 +V +0.6686", table)
    assert "\\x1b[2J" in run("explain", "--format=tokens", stdin="a \x1b[2J").stdout


def test_the_sums_follow_their_recurrences():
    tagger, words = hmmtag.load(VOWELS), list("xyzzy")
    trellis = trellis_of(tagger._model, Batch.of([words]), Search(), SUMS)
    tables = tagger._model.matrices
    start, transition = tables.transition[-1], tables.transition[:-1]
    emission = tables.emission[:, [tables.symbols.index(word) for word in words]]
    alpha, beta = [start * emission[:, 0]], [np.ones(2)]
    for early, late in zip(emission.T[1:], emission.T[:0:-1]):
        alpha.append(alpha[-1] @ transition * early)
        beta.insert(0, transition @ (late * beta[0]))
    for column, forward, backward in zip(trellis.columns, alpha, beta):
        found = {cell.tag: np.exp([cell.forward, cell.backward]) for cell in column.cells.values()}
        assert pytest.approx(np.array([forward, backward])) == np.array([found["C"], found["V"]]).T
    shown = output("explain", "-m", VOWELS, "--show", "forward,backward", stdin="x y z")
    assert re.search(r"x +C +0.056 +0.008156 +0.9755", shown)
    assert shown.endswith("P(sentence) = 0.0004682\n")
    assert "no table 'viterbi'" in error("explain", "--show=viterbi", code=2)


@pytest.mark.parametrize("ngram", [2, 3])
def test_a_states_sums_and_posterior_are_its_own(ngram):
    tagger, words = hmmtag.train(random_corpus(3), ngram=ngram), ["a", "be", "new", "dog"]
    trellis = trellis_of(tagger._model, Batch.of([words]), Search(EXACT), SUMS)
    paths = [(["<s>", *tags], math.exp(score)) for tags, score in tagger.nbest(words, 100)]
    total = sum(weight for _, weight in paths)
    assert math.exp(trellis.log_total) == pytest.approx(total, rel=1e-3)
    for at, column in enumerate(trellis.columns[:-1], 1):
        for cell in column.cells.values():
            states = ((" ".join(tags[at + 2 - ngram : at + 1]), weight) for tags, weight in paths)
            through = sum(weight for state, weight in states if state == cell.state)
            assert cell.posterior == pytest.approx(through / total, abs=1e-3)
            assert cell.forward >= cell.score - 1e-9
    for cell in trellis.columns[0].cells.values():
        assert cell.forward == pytest.approx(cell.score)


def test_fractions_and_an_end_among_the_transitions():
    write("m.toml", '[transitions]\n"<s>" = {A = 1}\nA = {A = "4/5", "</s>" = "1/5"}')
    tagger = hmmtag.load("m.toml")
    assert tagger.tags == ("A",) and math.exp(tagger.score(["A", "A"])) == pytest.approx(0.16)
    assert "in quotes" in error("tag", "-m", write("bad.toml", "[transitions]\nA = {A = 4/5}"))


def test_slips_in_a_written_model_are_named():
    text = (EXAMPLES / "ice-cream.toml").read_text()
    write("m.toml", text.replace('COLD = "1/5"', 'CLOD = "1/5"'))
    done = run("tag", "-m", "m.toml", stdin="1 4", code=1)
    assert "'CLOD' can be entered, but has no rows; did you mean 'COLD'?" in done.stderr
    assert "'4', a symbol that no row emits" in done.stderr
    for path in EXAMPLES.glob("*.toml"):
        assert not list(warnings(hmmtag.load(path)._model.matrices))
