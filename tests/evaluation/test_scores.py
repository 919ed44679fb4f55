import json
import random
import re
from itertools import product

import numpy as np
import pytest
from support import EXAMPLES, TEST, TRAIN, error, output, run, tagged, words_of, write

import hmmtag
from hmmtag.evaluation.statistics import bootstrap_interval, paired_p_value


def report(*arguments, **options):
    return json.loads(output("eval", "--json", *arguments, **options))


def slash(sentences):
    return "".join(" ".join(f"w/{tag}" for tag in tags) + "\n" for tags in sentences)


def test_every_figure_on_a_worked_example():
    output("train", "-", stdin="a/D x/N\nto/T x/V\n" * 20 + "a/D x/N\na/D p/N\n")
    result = report(write("gold", "a/D x/N\nto/T x/V\na/D new/UNSEEN\na/_ x/N\n"))
    assert result.pop("signature").startswith(f"hmmtag:{hmmtag.__version__}|method:hmm|ngram:3|")
    assert result.pop("interval")[0] < 6 / 7
    assert result.pop("tags")["N"] == {
        "precision": 2 / 3,
        "recall": 1,
        "f1": 0.8,
        "support": 2,
        "predicted": 3,
    }
    assert result == {
        "tokens": 7,
        "skipped": 1,
        "accuracy": 6 / 7,
        "sentence_accuracy": 3 / 4,
        "known": {"tokens": 6, "accuracy": 1},
        "unknown": {"tokens": 1, "accuracy": 0},
        "baseline": {"accuracy": 5 / 7, "known": 5 / 6, "unknown": 0},
        "error_reduction": pytest.approx(0.5),
        "confusions": [{"gold": "UNSEEN", "predicted": "N", "count": 1, "words": ["new"]}],
        "warnings": [],
    }


def test_no_unknown_words_prints_na(models):
    assert re.search(r"unknown +0 +n/a +n/a", output("eval", TRAIN, "-m", models["hmm"]))
    assert report(TRAIN, "-m", models["hmm"])["unknown"] == {"tokens": 0, "accuracy": None}


@pytest.mark.heavy
def test_per_tag_figures_equal_scikit_learns(models):
    from sklearn.metrics import precision_recall_fscore_support

    tagger, gold = hmmtag.load(models["baseline"]), list(hmmtag.read_corpus(TEST))
    right, predicted = (
        [tag for one in s for _, tag in one] for s in (gold, tagger.tag_sents(words_of(gold)))
    )
    ours = hmmtag.evaluate(tagger, gold).tags
    assert set(ours) == {*right, *predicted}
    theirs = precision_recall_fscore_support(right, predicted, labels=list(ours), zero_division=0)
    for key, values in zip(["precision", "recall", "f1", "support"], theirs):
        assert [scores[key] or 0 for scores in ours.values()] == pytest.approx(values)


@pytest.mark.heavy
@pytest.mark.parametrize("positions", ["BI", "BIES", "BILU"])
def test_span_figures_equal_seqevals(positions):
    from seqeval.metrics import classification_report

    draw = random.Random(0)
    tags = ["O", "O", "I-A-B", *(f"{one}-{name}" for one in positions for name in ("LOC", "PER"))]
    gold = [draw.choices(tags, k=draw.randint(1, 8)) for _ in range(200)]
    predicted = [[tag if draw.random() < 0.8 else draw.choice(tags) for tag in one] for one in gold]
    ours = report(write("gold", slash(gold)), "--predicted", write("theirs", slash(predicted)))[
        "spans"
    ]
    # By default seqeval knows BILOU only by BIOES's letters.
    renamed = {tag: tag[0].translate(str.maketrans("LU", "ES")) + tag[1:] for tag in tags}
    gold, predicted = (
        [[renamed[tag] for tag in one] for one in side] for side in (gold, predicted)
    )
    theirs = classification_report(gold, predicted, output_dict=True)
    assert set(ours["types"]) == {"LOC", "PER", "A-B"}
    for name, scores in [("micro avg", ours), *ours["types"].items()]:
        assert [scores[key] for key in ("precision", "recall", "f1", "support")] == pytest.approx(
            [*theirs[name].values()]
        )


def test_penn_alternatives_and_bracket_spellings():
    gold = write("gold.pos", "====\n[ a/VBG|NN ] (/( b/JJ|RB ./.")
    result = report(gold, "--predicted", write("theirs", "a/NN (/-LRB- b/NN ./."))
    assert result["accuracy"] == 3 / 4
    assert hmmtag.train(hmmtag.read_corpus(gold)).tags == ("(", ".", "JJ", "VBG")


def test_another_taggers_output(models):
    output("tag", "-m", models["tnt"], TEST, "--to=vertical", "-o", "theirs")
    direct = report(TEST, "-m", models["tnt"])
    scored = report(TEST, "--predicted", "theirs", "-m", models["tnt"])
    assert 0.9 < scored.pop("kappa") < scored["accuracy"]
    assert scored | {"signature": ""} == direct | {"signature": ""}
    assert report(TEST, "--predicted", "theirs")["baseline"]["accuracy"] is None
    gold = write("gold", "a/X b/X\nc/X d/X")
    line = error("eval", gold, "--predicted", write("theirs", "a/X b/X\ne/X f/X"))
    assert (
        "theirs:2: word 1 of the sentence is 'e', but gold:2: word 1 of the sentence is 'c'" in line
    )
    assert "theirs has ended" in error("eval", gold, "--predicted", write("theirs", "a/X b/X"))


def test_a_different_tag_set_is_pointed_out():
    assert (
        "different tag set" in run("eval", write("gold", "The/DT dog/NN"), "-m", "en", "-q").stderr
    )
    assert "warning" not in run("eval", TEST, "-m", "en").stderr
    assert "different columns" in error("eval", TEST, "-m", "en", "-m", "en-penn", code=2)


def test_comparing_models(models):
    result = report(TEST, "-m", "en", "-m", "en", "-m", models["baseline"])
    same, different, _ = result["comparisons"]
    assert (same["difference"], same["p_value"], same["significant"]) == (0, 1, False)
    assert different["significant"]
    assert different["difference"] == pytest.approx(
        result["models"][0]["accuracy"] - result["models"][2]["accuracy"]
    )
    assert "not significant" in output("eval", TEST, "-m", "en", "-m", "en")


def test_the_p_value_is_close_to_the_exact_one():
    gaps = np.array([2, 1, 1, -1, 3, 0, 1, -2, 1])
    exact = np.mean([abs(gaps @ signs) >= gaps.sum() for signs in product([1, -1], repeat=9)])
    assert paired_p_value(gaps + 5, np.full(9, 5), 0) == pytest.approx(exact, abs=0.015)


def test_the_interval_is_seeded_and_close_to_the_normal_one():
    correct, scored = np.repeat([1, 0], [8000, 2000]), np.ones(10_000, int)
    interval = bootstrap_interval(correct, scored, 0)
    assert interval == bootstrap_interval(correct, scored, 0)
    assert interval == pytest.approx((0.8 - 1.96 * 0.004, 0.8 + 1.96 * 0.004), abs=5e-4)


def test_the_signature_names_what_matters(models):
    output("convert", TEST, "--to=slash", "-o", "same")
    base = report(TEST, "-m", models["hmm"])["signature"]
    assert report("same", "-m", models["hmm"])["signature"] == base
    others = [
        (TRAIN, "-m", models["hmm"]),
        (TEST, "-m", "en"),
        (TEST, "-m", models["hmm"], "--exact"),
    ]
    assert len({base, *(report(*arguments)["signature"] for arguments in others)}) == 4


def test_impossible_sentences_count_as_wrong():
    result = hmmtag.evaluate(
        hmmtag.train(tagged("a/A b/B"), smoothing="none"), tagged("a/A b/B\nb/B a/A")
    )
    assert result.accuracy == 0.5 and "count as wrong" in result.warnings[0]


def test_crossval():
    result = json.loads(output("crossval", TRAIN, "--folds", 4, "--json"))
    accuracies = [fold["accuracy"] for fold in result["folds"]]
    assert sum(fold["tokens"] for fold in result["folds"]) == sum(
        map(len, hmmtag.read_corpus(TRAIN))
    )
    assert (result["mean"], result["std"]) == pytest.approx(
        (np.mean(accuracies), np.std(accuracies, ddof=1))
    )
    assert result["baseline"]["mean"] < result["mean"] < 0.95  # held out, so far from perfect
    assert re.search(
        r"mean +[\d.]+% +[\d.]+%", output("crossval", TRAIN, "--folds", 2, "--method", "tnt")
    )
    assert "lower --folds" in error("crossval", TEST, "--folds", 21)


def test_inspect(models):
    def view(*arguments):
        return json.loads(output("inspect", "--json", *arguments))

    corpus = write("corpus", "the/DT run/NN\nrun/VB the/DT run/NN\n")
    found = view(corpus)
    assert (found["sentences"], found["tokens"], found["types"]) == (2, 5, 2)
    assert found["ambiguity"] == [
        {"tags": 1, "types": 1, "tokens": 2},
        {"tags": 2, "types": 1, "tokens": 3},
    ]
    assert found["tags"]["VB"] == {"tokens": 1, "types": 1, "gloss": "plain verb"}
    assert view(corpus, "--word", "run")["probabilities"] == pytest.approx(
        {"NN": 2 / 3, "VB": 1 / 3}
    )
    assert view(corpus, "--word", "absent")["probabilities"] == {}
    assert view(corpus, "--tag", "DT")["successors"] == {"NN": 1}
    assert view(models["tnt"])["options"]["smoothing"] == "interpolation"
    assert next(iter(view("en", "--word", "zorbled")["probabilities"])) == "VERB"
    assert view(EXAMPLES / "vowels.toml", "--tag", "V")["successors"] == pytest.approx(
        {"C": 0.9, "V": 0.1}
    )
    assert "no tag 'X'" in error("inspect", corpus, "--tag", "X")
    for source in (*models.values(), EXAMPLES / "arc-emissions.toml"):
        assert "method" in output("inspect", source) and "probability" in output(
            "inspect", source, "--word", "t"
        )


def test_scores_from_raw_text():
    def sentence(text, pairs):
        rows = (f"{n}\t{w}\t_\t{t}" + "\t_" * 6 for n, (w, t) in enumerate(tagged(pairs)[0], 1))
        return f"# text = {text}\n" + "\n".join(rows) + "\n\n"

    # The tokeniser cuts "well-fed" in three, and finds one sentence here where the gold has two.
    gold = sentence("She saw", "She/PRON saw/VERB") + sentence(
        "a well-fed cat.", "a/X well-fed/ADJ cat/NOUN ./PUNCT"
    )
    gold += sentence("It ran.", "It/PRON ran/VERB ./PUNCT")
    result = json.loads(output("eval", write("gold", gold), "--raw", "--json"))
    assert result["raw"] == {"words": 16 / 20, "sentences": 2 / 5, "tags": 14 / 20}
    assert "raw" not in json.loads(output("eval", "gold", "--json"))
    assert "no `# text`" in error("eval", write("slash", "a/X b/Y"), "--raw")
    assert "not its words" in error("eval", write("gold", gold.replace("= It", "= He")), "--raw")
