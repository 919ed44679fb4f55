import math

import pytest
from support import METHODS, TEST, TRAIN, records, tagged, words_of

import hmmtag

SENTENCES = words_of(hmmtag.read_corpus(TEST))


@pytest.mark.parametrize("method", METHODS)
def test_case_is_no_evidence_where_all_words_have_the_same(method, models):
    tagger = hmmtag.load(models[method])

    def tags(case):
        sentences = [list(map(case, words)) for words in SENTENCES]
        tagged = tagger.tag_sents(sentences)
        assert tagged == list(map(tagger.tag, sentences)) and words_of(tagged) == sentences
        return [[tag for _, tag in one] for one in tagged]

    assert (tags(str.upper) == tags(str.lower)) == (method not in ("tnt", "baseline"))


def test_the_textbook_hmm_takes_words_as_written():
    options = {"ngram": 2, "smoothing": "add-k", "unknown": "uniform", "lexicalize": False}
    tagger = hmmtag.train(hmmtag.read_corpus(TRAIN), **options)
    assert tagger.probabilities(["THE", "FERRY"]) == tagger.probabilities(["XQ", "ZQ"])


def test_a_run_in_a_sentence_and_a_row_of_names(english):
    shouted = dict(english.tag_text("The sign said PLEASE WASH YOUR HANDS in red.")[0])
    assert [shouted[word] for word in ("WASH", "YOUR", "HANDS")] == ["VERB", "PRON", "NOUN"]
    names = english.tag(["Zorba", "Quell", ",", "Ilsa", "Brindle", "and", "Tam", "Wexing"])
    assert {tag for word, tag in names if word.istitle()} == {"PROPN"}


def test_the_nbest_share_out_the_probability_of_the_words_as_written(models):
    tagger, words = hmmtag.load(models["hmm"]), ["THE", "FERRY"]
    total = sum(math.exp(score - tagger.score(words)) for _, score in tagger.nbest(words, 1000))
    assert total == pytest.approx(1, abs=1e-3)


def test_straight_quotes_alternate_in_tokens_and_go_by_spaces_in_prose():
    def quotes(text, *flags):
        (record,) = records("tag", "-m", "en-penn", "--to=jsonl", *flags, stdin=text)
        return [tag for word, tag in zip(record["words"], record["tags"]) if word == '"']

    assert quotes('A " b " or " c " is fine', "--format=tokens") == ["``", "''", "``", "''"]
    assert quotes('and so on" he said of "it', "--format=lines") == ["''", "``"]


def test_typesetting_is_looked_past(english):
    plain, typeset = (
        ["The", "first", "zorbified", "without"],
        ["The", "ﬁrst", "zorbiﬁed", "with\u00adout"],
    )
    assert english.probabilities(typeset) == english.probabilities(plain)


def test_without_a_lexicon_one_rare_twin_does_not_decide():
    corpus = tagged("Die/D Küchen/N sind/V schön/A\n" + "Er/P ist/V für/R uns/P\n" * 30)
    respeller = hmmtag.train(corpus)._model.respeller
    assert respeller.leaves_alone(["Die", "Kuchen"]) and not respeller.leaves_alone(["fuer", "uns"])
