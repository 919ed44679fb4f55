"""Learning from text that another tagger has tagged, and from a lexicon of the corpus's words."""

from pathlib import Path

import pytest
from support import TEST, TRAIN, error, needs_corpora, records, run, treebank, write

import hmmtag

SILVER = "They/PRON will/AUX zorb/VERB it/PRON ./PUNCT\nThe/DET blick/ADJ dog/NOUN ./PUNCT\n" * 30


@pytest.mark.parametrize("method", ["hmm", "tnt", "crf"])
def test_silver_words_are_learned_but_are_not_known(method):
    run("train", TRAIN, "--silver", write("silver", SILVER), "--method", method, "-o", "m")
    [found] = records("tag", "-m", "m", "--to=jsonl", stdin="The dog is blick.")
    assert (found["tags"][3], found["known"][3]) == ("ADJ", False)


def test_it_counts_for_less_than_the_corpus():
    corpus, silver = [[("a", "X")], [("b", "Y")]] * 10, [[("a", "Y")]] * 15
    assert hmmtag.train(corpus, silver=silver).tag(["a"]) == [("a", "X")]
    assert hmmtag.train(corpus, silver=silver * 20).tag(["a"]) == [("a", "Y")]


def test_python_takes_sentences_a_path_or_paths_and_raw_text_beside_them():
    corpus, path = hmmtag.read_corpus(TRAIN), write("silver", SILVER)
    for number, silver in enumerate([path, [str(path)], list(hmmtag.read_corpus(path))]):
        hmmtag.train(corpus, silver=silver, unlabelled=["A florp sat."]).save(f"m{number}")
    assert len({Path(f"m{number}").read_bytes() for number in range(3)}) == 1
    assert not hmmtag.load("m0")._model.guessed(["zorb", "florp"]).any()


def test_silver_that_cannot_serve_is_refused():
    message = error("train", TRAIN, "--silver", write("penn", "The/DT dog/NN\n" * 3))
    assert all(part in message for part in ("penn", "DT NN", "ADJ ADP"))
    assert "no tagged words" in error("train", TRAIN, "--silver", write("empty", ""))
    assert "--silver does not" in error("train", TRAIN, "--silver", TEST, "--method=memm", code=2)


@needs_corpora
@pytest.mark.parametrize(("name", "least"), [("hu_szeged", 0.898), ("tr_imst", 0.887)])
def test_a_lexicon_of_all_the_corpus_s_words_does_not_harm_the_rest(name, least):
    sentences = treebank(name, "train").read_text(encoding="utf-8").strip().split("\n\n")
    rows = (line.split("\t") for line in "\n".join(sentences).split("\n"))
    listed = sorted({"\t".join(row[1:4]) for row in rows if row[0].isdigit()})
    lexicon = write("lexicon", "\n".join(["word\tlemma\tpos", *listed]))
    tenth = hmmtag.read_corpus(write("tenth.conllu", "\n\n".join(sentences[::10])))
    tagger = hmmtag.train(tenth, lexicon=lexicon)
    assert hmmtag.evaluate(tagger, hmmtag.read_corpus(treebank(name, "test"))).accuracy > least
