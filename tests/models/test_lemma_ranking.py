"""The evidence for lemmas, how it is weighed, and the features of a large tag set."""

import numpy as np
import pytest
from support import batch_of, conllu_of, output, write

import hmmtag
from hmmtag.linear import ranking
from hmmtag.models.words.counts import CountsBuilder
from hmmtag.models.words.tagsets import MAX_GROUPS, learned_groups


def test_the_weights_are_those_of_the_observed_odds():
    """With one feature and a choice of two, the best weight is the log of the odds."""
    features, uses = np.array([[1.0], [0], [1], [0]]), np.array([5.0, 1, 1, 1])
    [weight] = ranking.fit(features, np.array([2, 2]), uses, np.zeros(1), pull=1e-9)
    assert weight == pytest.approx(np.log(6 / 2))
    assert ranking.shares(features, np.array([2, 2]), np.array([weight]))[0] == pytest.approx(0.75)


def test_a_lexicon_teaches_edits_that_the_corpus_hardly_shows():
    stems = [first + second for first in "bdfgklmnprst" for second in ("ab", "ol", "ir", "um")]
    rows = "".join(f"{one}a\t{one}a\tNOUN\tsg\n{one}ix\t{one}a\tNOUN\tpl\n" for one in stems)
    write("lexicon.tsv", "word\tlemma\tpos\tfeatures\n" + rows)
    pairs = [(f"{one}a", f"{one}a") for one in stems] + [("babix", "baba"), ("bolix", "bola")]
    write("c.conllu", conllu_of([[(word, lemma, "NOUN", "_")] for word, lemma in pairs] * 2))
    write("silver.txt", " ".join(f"{one}ix/NOUN" for one in stems))
    output("train", "c.conllu", "--also=lemma", "--lexicon=lexicon.tsv", "--silver=silver.txt")
    assert hmmtag.load("model.hmmtag").lemmatize(["zuzix", "zuza"]) == ["zuza", "zuza"]


@pytest.mark.parametrize(
    ("model", "text", "word", "lemma"),
    [
        ("sv", "Regnjackorna hänger i hallen.", "Regnjackorna", "regnjacka"),
        ("sv", "Han svettades hela natten.", "svettades", "svettas"),
        ("fr", "LES FENÊTRES SONT OUVERTES.", "FENÊTRES", "fenêtre"),
        ("en", "We’d seen it before.", "’d", "have"),
        ("de", "Der Fluss ist breit.", "Fluss", "Fluss"),
        ("ru", "Он говорил с Анной Сергеевной.", "Сергеевной", "Сергеевна"),
    ],
)
def test_a_kind_of_lemma(model, text, word, lemma):
    ((tokens,),) = hmmtag.load(model).annotate([text], also="lemma")
    assert next(token.lemma for token in tokens if token.word == word) == lemma


def test_tags_that_keep_the_same_company_share_a_group():
    """By their first part alone, all the rare nouns would be one group."""
    sentences = [
        [("p", f"ADP|Case={case}"), ("n", f"NOUN|Case={case}|Class={number}")]
        for case in ("Acc", "Dat")
        for number in range(100)
        for _ in range(1 + 20 // (1 + number))
    ]
    builder = CountsBuilder()
    builder.add_batch(batch_of(sentences))
    counts = builder.counts()
    groups = learned_groups(counts)[:-1]
    is_dative = np.array(["Dat" in tag for tag in counts.tags])
    assert groups.max() < MAX_GROUPS and set(groups[is_dative]).isdisjoint(groups[~is_dative])


def test_silver_text_teaches_features_in_the_corpus_s_conventions():
    nouns = [(f"n{n}", f"n{n}", "NOUN", f"Gender={'Masc' if n else 'Fem'}") for n in range(9)]
    write("c.conllu", conllu_of([[noun] for noun in nouns] * 3))
    write("silver.conllu", conllu_of([[("new", "_", "NOUN", "Animacy=Inan|Gender=Fem")]] * 30))
    output("train", "c.conllu", "--also=feats", "--silver=silver.conllu")
    assert output("tag", "--also=feats", stdin="new") == "new\tNOUN\tGender=Fem\n\n"


def test_case_follows_its_preposition():
    ((tokens,),) = hmmtag.load("de").annotate(["Sie kam mit der Bahn für die Firma."], also="feats")
    assert [token.feats[:8] for token in tokens if token.tag == "NOUN"] == ["Case=Dat", "Case=Acc"]
