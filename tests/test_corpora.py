"""What the product must reach on the public corpora. Defaults are tuned on dev sets, never here."""

import json
import re
import subprocess
import sysconfig
import textwrap
from pathlib import Path

import pytest
from support import (
    CORPORA,
    needs_corpora,
    output,
    treebank,
    words_of,
    write,
)

import hmmtag

pytestmark = [pytest.mark.heavy, needs_corpora]
TOOLS = Path(sysconfig.get_path("scripts"))


def ud_scores(gold, system):
    table = subprocess.run(
        [TOOLS / "udeval", "-v", gold, system], capture_output=True, text=True, check=True
    )
    rows = [line.split("|") for line in table.stdout.splitlines()[2:]]
    return {row[0].strip(): float(row[3]) for row in rows}


@pytest.mark.parametrize(
    ("name", "column", "method", "least"),
    [
        ("en_ewt", "upos", "hmm", 95.0),
        ("en_ewt", "xpos", "hmm", 94.6),
        ("fr_sequoia", "upos", "hmm", 97.4),
        ("hu_szeged", "upos", "hmm", 93.6),
        ("tr_imst", "upos", "hmm", 92.7),
        ("vi_vtb", "upos", "hmm", 88.3),
        ("hu_szeged", "upos+feats", "hmm", 87.4),
        ("tr_imst", "upos+feats", "hmm", 80.5),
        ("en_ewt", "upos", "tnt", 92.4),
        ("en_ewt", "upos", "baseline", 86.1),
        ("en_ewt", "upos", "maxent", 94.0),
        ("en_ewt", "upos", "memm", 94.7),
        ("en_ewt", "upos", "bidirectional", 95.0),
        ("en_ewt", "upos", "crf", 95.8),
        ("en_ewt", "xpos", "crf", 95.2),
        ("fr_sequoia", "upos", "crf", 97.4),
        ("hu_szeged", "upos", "crf", 93.6),
        ("tr_imst", "upos", "crf", 92.7),
        ("vi_vtb", "upos", "crf", 88.4),
    ],
)
def test_accuracy(name, column, method, least):
    tagger = hmmtag.train(hmmtag.read_corpus(treebank(name, "train"), column=column), method=method)
    assert (
        100 * hmmtag.evaluate(tagger, hmmtag.read_corpus(treebank(name, "test"))).accuracy >= least
    )


def test_brown():
    sentences = list(hmmtag.read_corpus(CORPORA / "brown"))
    assert (len(sentences), sum(map(len, sentences))) == (57_340, 1_161_192)
    tagger = hmmtag.train(one for number, one in enumerate(sentences, 1) if number % 10)
    assert hmmtag.evaluate(tagger, sentences[9::10]).accuracy >= 0.969


def test_danish_named_entities():
    train, test = (
        hmmtag.read_corpus(CORPORA / "ner" / f"da_ddt-ud-{part}.iob2") for part in ("train", "test")
    )
    assert hmmtag.evaluate(hmmtag.train(train, method="crf"), test).spans["f1"] >= 0.72


@pytest.mark.parametrize(
    ("name", "words", "upos"), [("en_ewt", 98.5, 93.5), ("fr_sequoia", 98.0, 95.5)]
)
def test_against_the_ud_tools(name, words, upos):
    gold = treebank(name, "test")
    output("train", treebank(name, "train"))
    output("tag", gold, "-o", "retagged")
    accuracy = json.loads(output("eval", gold, "--json"))["accuracy"]
    assert ud_scores(gold, "retagged")["UPOS"] == round(100 * accuracy, 2)

    write(
        "text",
        "\n".join(re.findall("^# text = (.*)", gold.read_text(encoding="utf-8"), re.MULTILINE)),
    )
    output("tag", "text", "--format=lines", "--to=conllu", "--dummy-tree", "-o", "raw")
    scores = ud_scores(gold, "raw")
    assert scores["Words"] >= words and scores["UPOS"] >= upos
    subprocess.run([TOOLS / "udvalidate", "--lang", name[:2], "--level=2", "raw"], check=True)


def test_pruning_and_significance_on_ewt():
    gold = treebank("en_ewt", "test")
    output("train", treebank("en_ewt", "train"), "-o", "hmm")
    output("train", treebank("en_ewt", "train"), "-o", "tnt", "--method=tnt")
    result = json.loads(output("eval", gold, "-m", "hmm", "-m", "tnt", "--json"))
    assert result["comparisons"][0]["significant"]
    exact = json.loads(output("eval", gold, "-m", "hmm", "--exact", "--json"))
    assert abs(exact["accuracy"] - result["models"][0]["accuracy"]) <= 0.0005
    tagger, sentences = hmmtag.load("hmm"), words_of(hmmtag.read_corpus(gold))
    assert list(map(tagger.tag, sentences)) == hmmtag.load("hmm").tag_sents(sentences)


@pytest.mark.parametrize("flags", [[], ["--hard"]])
def test_untagged_text_helps_a_small_model(flags):
    train = treebank("en_ewt", "train")
    hmmtag.train(list(hmmtag.read_corpus(train))[:100]).save("model.hmmtag")
    report = output(
        "reestimate", train, "--dev", treebank("en_ewt", "dev"), "--iterations=2", *flags
    )
    start, *_, end = map(float, re.findall(r"accuracy ([\d.]+)", report))
    assert end >= start + 2


def paragraphs(gold):
    """The gold's sentences, run together in paragraphs."""
    found = re.findall(
        r"^# (?:text = ?(.*)|new(?:par|doc).*)", gold.read_text("utf-8"), re.MULTILINE
    )
    return [
        one.strip() for one in " ".join(text or "\n" for text in found).split("\n") if one.strip()
    ]


@pytest.mark.parametrize(
    ("name", "least"),
    [("en_ewt", 88.8), ("fr_sequoia", 87), ("hu_szeged", 97), ("tr_imst", 96.5), ("vi_vtb", 98)],
)
def test_sentence_ends(name, least):
    gold = treebank(name, "test")
    output("train", treebank(name, "train"))

    def scores(width):
        settings = {"break_long_words": False, "break_on_hyphens": False}
        text = "\n\n".join(textwrap.fill(one, width, **settings) for one in paragraphs(gold))
        output("tag", write("text", text), "--to=conllu", "--dummy-tree", "-o", "raw")
        return ud_scores(gold, "raw")

    assert scores(80)["Sentences"] >= least
    theirs, ours = scores(10**6), json.loads(output("eval", gold, "--raw", "--json"))["raw"]
    for unit, row in [("words", "Words"), ("sentences", "Sentences"), ("tags", "UPOS")]:
        assert 100 * ours[unit] == pytest.approx(theirs[row], abs=0.015)


def test_letter_case():
    tagger = hmmtag.train(hmmtag.read_corpus(treebank("en_ewt", "train")))
    gold = list(hmmtag.read_corpus(treebank("en_ewt", "test")))
    for case, least in [(str, 95.3), (str.upper, 93.5), (str.capitalize, 93.5), (str.lower, 93.5)]:
        changed = [[(case(word), tag) for word, tag in one] for one in gold]
        assert 100 * hmmtag.evaluate(tagger, changed).accuracy >= least


@pytest.mark.parametrize(
    ("name", "lemmas", "features"),
    [
        ("en_ewt", 97.0, 95.3),
        ("fr_sequoia", 98.4, 96.3),
        ("hu_szeged", 93.0, 89.7),
        ("pt_bosque", 97.8, 93.8),
    ],
)
def test_lemmas_and_features(name, lemmas, features):
    gold = treebank(name, "test")
    output("train", treebank(name, "train"), "--also=all")
    ours = json.loads(output("eval", gold, "--also=all", "--json"))["also"]
    output("tag", gold, "--also=all", "-o", "tagged")
    theirs = ud_scores(gold, "tagged")
    assert theirs["Lemmas"] == round(100 * ours["lemma"], 2) >= lemmas
    assert theirs["UFeats"] == round(100 * ours["feats"], 2) >= features


def test_pruning_keeps_the_features_of_a_small_corpus_with_many_tags():
    output("train", treebank("de_gsd", "dev"), "--also=feats,xpos")
    scores = json.loads(output("eval", treebank("de_gsd", "test"), "--also=feats", "--json"))
    assert scores["also"]["feats"] > 0.757


@pytest.mark.parametrize(
    ("model", "name", "words", "upos"),
    [
        ("de", "de_gsd", 99.4, 93.0), ("es", "es_gsd", 99.0, 93.2), ("fr", "fr_gsd", 98.7, 94.7),
        ("pt", "pt_bosque", 99.0, 95.3), ("ru", "ru_taiga", 98.2, 92.8),
        ("sv", "sv_talbanken", 99.3, 95.6), ("da", "da_ddt", 99.5, 95.4),
        ("vi", "vi_vtb", 89.5, 80.5), ("zh", "zh_gsd", 91.0, 84.1),
        ("zh", "zh_gsdsimp", 90.5, 83.5), ("ja", "ja_gsd", 95.0, 91.5),
    ],
)  # fmt: skip
def test_bundled_models_on_raw_text(model, name, words, upos):
    gold = treebank(name, "test")
    write("text", "\n".join(re.findall("^# text = ?(.*)", gold.read_text("utf-8"), re.MULTILINE)))
    output(
        "tag",
        "-m",
        model,
        "text",
        "--format=lines",
        "--also=all",
        "--dummy-tree",
        "-o",
        "raw.conllu",
    )
    scores = ud_scores(gold, "raw.conllu")
    assert scores["Words"] >= words and scores["UPOS"] >= upos
    subprocess.run([TOOLS / "udvalidate", "--lang", model, "--level=2", "raw.conllu"], check=True)


@pytest.mark.parametrize(
    ("model", "name", "part", "least"),
    [
        ("en", "en_gum", "dev", 96.0),
        ("en-penn", "en_gum", "dev", 95.2),
        ("en", "en_ewt", "test", 95.35),
    ],
)
def test_bundled_english(model, name, part, least):
    assert (
        100 * hmmtag.evaluate(hmmtag.load(model), hmmtag.read_corpus(treebank(name, part))).accuracy
        >= least
    )


def test_raw_text_helps_a_small_corpus():
    gains = []
    for name in "fr_sequoia", "hu_szeged", "tr_imst":
        corpus, test = (
            list(hmmtag.read_corpus(treebank(name, part))) for part in ("train", "test")
        )
        raw = [words for number, words in enumerate(words_of(corpus)) if number % 10]
        before, after = (
            hmmtag.evaluate(hmmtag.train(corpus[::10], unlabelled=text), test)
            for text in (None, raw)
        )
        gains.append(100 * (after.accuracy - before.accuracy))
    assert sum(gains) / 3 >= 1.2


def test_a_taught_model_is_not_too_sure_of_its_own_raw_text():
    corpus = list(hmmtag.read_corpus(treebank("tr_imst", "train")))
    labelled, text = corpus[:100], corpus[100:600]
    tagger = hmmtag.train(labelled, unlabelled=words_of(text))
    documents = tagger.annotate(words_of(text), probs=True)
    tops = [max(token.probs.values()) for (sentence,) in documents for token in sentence]
    accuracy = hmmtag.evaluate(tagger, text).accuracy
    assert accuracy > max(0.725, sum(tops) / len(tops) - 0.1)


def test_a_lexicon_gains_on_swedish():
    lexicon = CORPORA / "lexicons" / "sv.tsv.xz"
    output("train", treebank("sv_talbanken", "train"), "--also=all", "--lexicon", lexicon)
    scores = json.loads(output("eval", treebank("sv_talbanken", "test"), "--also=all", "--json"))
    assert scores["accuracy"] > 0.967
    assert scores["also"]["lemma"] > 0.982 and scores["also"]["feats"] > 0.962


@pytest.mark.parametrize(
    ("corpus", "lexicon", "text", "words"),
    [
        (
            ("it_markit", "train"),
            "it",
            "Vuole svegliarmi nell'orto.",
            "Vuole svegliar mi in l' orto .",
        ),
        (
            ("fr_gsd", "dev"),
            "fr",
            "Prête-lui ce rendez-vous, je t'aime.",
            "Prête -lui ce rendez-vous , je t' aime .",
        ),
        (("pt_bosque", "train"), None, "Ela nos deu-lhe nos dias.", "Ela nos deu lhe em os dias ."),
        (
            ("de_gsd", "dev"),
            None,
            "Zum 75. Fest kam er. Er ist 75. Sie auch.",
            "Zu dem 75. Fest kam er . Er ist 75 . Sie auch .",
        ),
    ],
)
def test_words_are_cut_as_the_treebank_would(corpus, lexicon, text, words):
    lexicon = lexicon and CORPORA / "lexicons" / f"{lexicon}.tsv.xz"
    tagger = hmmtag.train(hmmtag.read_corpus(treebank(*corpus)), lexicon=lexicon)
    assert [word for one in tagger.tag_text(text) for word, _ in one] == words.split()
