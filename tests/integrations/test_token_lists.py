import conllu
import pytest
from support import CASES, TRAIN

import hmmtag


def test_conllu_token_lists():
    sentences = conllu.parse(TRAIN.read_text() + (CASES / "ranges.conllu").read_text())
    tagger = hmmtag.train(sentences)
    hmmtag.train(hmmtag.read_corpus(TRAIN, CASES / "ranges.conllu")).save("from files")
    tagger.save("from lists")
    assert hmmtag.load("from files").__reduce__() == hmmtag.load("from lists").__reduce__()
    assert hmmtag.evaluate(tagger, sentences).accuracy > 0.98

    original = sentences[-1].serialize()
    result = hmmtag.load("en-penn").tag(sentences[-1])
    assert isinstance(result, conllu.TokenList) and sentences[-1].serialize() == original
    assert [token["xpos"] is None for token in result] == [True, False, False, True, False]
    assert tagger.tag_sents(sentences[:2]) == sentences[:2]

    featured = conllu.parse("1\ta\t_\tNOUN\t_\tCase=Nom\t_\t_\t_\t_\n\n")
    (token,) = hmmtag.train(featured, column="upos+feats").tag(conllu.parse("1\ta\n\n")[0])
    assert (token["upos"], token["feats"]) == ("NOUN", {"Case": "Nom"})


def test_columns_are_counted_as_conllu_plus_names_them():
    names = "ID FORM LEMMA MY:ROLE UPOS XPOS FEATS HEAD DEPREL DEPS MY:NE"
    rows = "1\tAnn\tAnn\tagent\tPROPN\t_\t_\t_\t_\t_\tperson\n\n"
    sentences = conllu.parse(f"# global.columns = {names}\n{rows}")
    assert hmmtag.train(sentences, column=4).tags == ("agent",)
    tagger = hmmtag.train(sentences, column=11)
    assert tagger.tags == ("person",) and tagger.tag(sentences[0]) == sentences[0]
    with pytest.raises(hmmtag.InputError, match="no column 12"):
        hmmtag.train(sentences, column=12)


def test_layers_fill_their_columns(english):
    _, token = english.tag(conllu.parse("1\tShe\n2\tsmiled\n")[0], also="all")
    assert (token["lemma"], token["xpos"], token["feats"]["Tense"]) == ("smile", "VBD", "Past")
