"""Lemmas, XPOS and features beside the main tag."""

import json

import conllu
import numpy as np
import pytest
from support import TRAIN, error, output, records, run, write

import hmmtag
from hmmtag.corpus.batch import Batch
from hmmtag.models.lemmas.edits import Edit
from hmmtag.models.lemmas.lemmatiser import Lemmatiser
from hmmtag.storage import locations

NOUNS = {"cities": "city", "ponies": "pony", "ladies": "lady", "cats": "cat", "dogs": "dog"}
VERBS = {"walked": "walk", "jumped": "jump", "baked": "bake", "liked": "like", "ran": "run"}


def sentence(*rows):
    lines = (f"{n}\t" + "\t".join(row) + "\t_" * 4 + "\n" for n, row in enumerate(rows, 1))
    return "".join(lines) + "\n"


def corpus(nouns=NOUNS):
    return "".join(
        sentence(
            (noun, lemma, "NOUN", "NNS", "Number=Plur"), (verb, stem, "VERB", "VBD", "Tense=Past")
        )
        + sentence((lemma, lemma, "NOUN", "NN", "Number=Sing"), (stem, stem, "VERB", "VB", "_"))
        for noun, lemma in nouns.items()
        for verb, stem in VERBS.items()
    )


@pytest.fixture
def layered():
    output("train", write("corpus", corpus()), "--also", "all")


@pytest.mark.parametrize(
    ("word", "lemma", "edit"),
    [
        ("cities", "city", ("", "ies", "y")),
        ("gemacht", "machen", ("ge", "t", "en")),
        ("is", "be", ("", "is", "be")),
    ],
)
def test_edits(word, lemma, edit):
    assert Edit.between(word, lemma) == edit


def test_lemmas_are_looked_up_or_guessed_in_the_right_case():
    rows = [(word, "N", lemma) for word, lemma in NOUNS.items()]
    rows += [(word, "V", lemma) for word, lemma in VERBS.items()]
    rows += [
        ("hike", "V", "hike"),
        ("Dogs", "N", "dog"),
        ("Oslo", "P", "Oslo"),
        ("IBM", "P", "IBM"),
    ]
    pairs = [
        ("ran", "V"),
        ("Ran", "V"),
        ("Berries", "N"),
        ("hiked", "V"),
        ("talked", "V"),
        ("McCoy", "P"),
        ("s", "N"),
    ]
    lemmatiser = Lemmatiser.learn(dict.fromkeys(rows, 1), Batch.of([]), None, {}, None)
    found = [own[0].lemma for own in lemmatiser.choices(pairs)]
    assert found == ["run", "run", "berry", "hike", "talk", "McCoy", "s"]


def test_each_output_format(layered):
    def shown(*flags):
        return output("tag", *flags, stdin="berries ran")

    assert shown() == "berries/NOUN ran/VERB\n"
    assert shown("--also=lemma") == "berries\tNOUN\tberry\nran\tVERB\trun\n\n"
    assert shown("--also=feats,lemma,xpos").startswith("berries\tNOUN\tberry\tNNS\tNumber=Plur\n")
    assert "\n2\tran\trun\tVERB\tVBD\tTense=Past\t" in shown("--also=all", "--to=conllu")
    assert shown("--also=xpos", "--to=csv").startswith("file,sentence,position,word,tag,xpos\n")
    record = json.loads(shown("--also=all", "--to=jsonl", "--jobs=2"))
    assert (record["lemmas"], record["xpos"]) == (["berry", "run"], ["NNS", "VBD"])
    assert "--to vertical" in error("tag", "--also=lemma", "--to=slash", stdin="a", code=2)
    blank = sentence(("cats", "x", "_", "y", "z"))
    assert output("tag", "--also=lemma", stdin=blank) == sentence(("cats", "cat", "NOUN", "y", "z"))


def test_layers_never_change_the_tags_and_stay_packed(layered):
    output("train", "corpus", "-o", "plain")
    command = ("tag", TRAIN, "--to=jsonl", "--probs")
    for ours, plain in zip(records(*command, "--also=all"), records(*command, "-m", "plain")):
        assert {key: ours[key] for key in plain} == plain
    tagger = hmmtag.load("model.hmmtag")
    tagger.tag_text("cats ran")
    assert not {"lemmatiser", "morphology"} & vars(tagger._loaded.layers).keys()


def test_scores(layered):
    gold = sentence(
        ("cats", "_", "NOUN", "NN", "Number=Plur|Style=Slng"),
        ("ran", "go", "VERB", "VBD", "Tense=Past"),
    )
    scores = json.loads(output("eval", write("gold", gold), "--also=all", "--json"))["also"]
    assert scores == {"lemma": 0.5, "xpos": 0.5, "feats": 1.0}
    output("tag", "gold", "--also=all", "-o", "theirs")
    assert (
        json.loads(output("eval", "gold", "--predicted=theirs", "--also=all", "--json"))["also"]
        == scores
    )
    folds = json.loads(output("crossval", "corpus", "--folds=3", "--also=lemma", "--json"))
    assert folds["also"]["lemma"]["mean"] == 1 and "lemma" in output(
        "crossval", "corpus", "--also=lemma"
    )


def test_lemmas_from_vertical_files():
    rows = (
        "".join(f"{word}\tN\t{lemma}\n\n" for word, lemma in NOUNS.items())
        + "zorbs\tN\t<unknown>\n\nran\tV\trun\n"
    )
    assert "the lemma in column 3" in run("train", write("corpus", rows), "--also=all").stderr
    assert output("tag", "--also=all", stdin="zorbs berries").split()[2::3] == ["zorb", "berry"]


def test_asking_for_what_is_not_there():
    assert "no lemma column" in error("train", TRAIN, "--also=lemma")
    assert "choose from lemma" in error("train", TRAIN, "--also=stem", code=2)
    output("train", TRAIN)
    assert "train with --also feats" in error("tag", "--also=feats", stdin="a")
    assert "no lemma to score" in error("eval", TRAIN, "-m", "en", "--also=lemma")
    assert "own tags" in error("tag", "-m", "en-penn", "--also=xpos", stdin="a", code=2)


def test_an_update_keeps_the_layers(layered):
    write("more", corpus({"mice": "mouse"}))
    output("train", "more", "--update=model.hmmtag", "-o", "updated")
    output("train", "corpus", "more", "--also=all", "-o", "both")
    assert locations.load("updated").layers.packed == locations.load("both").layers.packed


def test_python_corpora_and_token_lists():
    path = write("corpus", corpus())
    for sentences in (
        hmmtag.read_corpus(path),
        list(hmmtag.read_corpus(path)),
        conllu.parse(corpus()),
    ):
        tagger = hmmtag.train(sentences, also=["lemma", "feats"])
        token, _ = tagger.tag(conllu.parse("1\tberries\n2\tran\n\n")[0], also="all")
        assert (token["lemma"], token["upos"], token["feats"]) == (
            "berry",
            "NOUN",
            {"Number": "Plur"},
        )
    with pytest.raises(hmmtag.OptionError, match="annotate"):
        tagger.tag(["cats"], also="lemma")


def test_joint_tags_are_scored_alike_with_or_without_the_others():
    hmm = hmmtag.load("de")._loaded.layers.morphology.hmm
    words, tags = ["Häusern", "gingst", "Quorbelungen", "7."], np.arange(3, len(hmm.tags), 7)
    assert np.array_equal(hmm.guess_among(words, tags), hmm.guess(words)[:, tags])


def test_a_sentences_layers_do_not_depend_on_its_batch():
    texts = ["Die Quorbelungen gefallen dem alten Hund.", "ER GLIBBERTE SCHNELL HEIM", "Wir auch."]
    together = list(hmmtag.load("de").annotate(texts, also="all"))
    tagger = hmmtag.load("de")
    assert together == [next(tagger.annotate([text], also="all")) for text in texts]
