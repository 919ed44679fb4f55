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
    write("silver.txt", "\n".join(f"{one}ix/NOUN" for one in stems))
    output("train", "c.conllu", "--also=lemma", "--lexicon=lexicon.tsv", "--silver=silver.txt")
    assert hmmtag.load("model.hmmtag").lemmatize(["zuzix", "zuza"]) == ["zuza", "zuza"]


def train_on(sentences, lexicon, *options):
    """A word of a sentence is `form/lemma/tag`, and a row of the lexicon `form lemma tag cell`."""
    rows = [[(*word.split("/"), "_") for word in one.split()] for one in sentences]
    write("c.conllu", conllu_of(rows * 10))
    lines = ["word lemma pos features", *lexicon]
    write("lexicon.tsv", "".join(line.replace(" ", "\t") + "\n" for line in lines))
    output("train", "c.conllu", "--also=lemma", "--lexicon=lexicon.tsv", *options)
    return hmmtag.load("model.hmmtag")


def test_the_other_forms_of_two_lemmas_in_raw_text_tell_them_apart():
    """No corpus has "lay" at all. "lying" comes with "on", and "laying" with "eggs"."""
    lexicon = ["lay lie VERB x", "lay lay VERB x", "lying lie VERB y", "laying lay VERB y"]
    lexicon += ["ran run VERB x", "running run VERB y"]
    silver = ["lying/VERB on/ADP", "laying/VERB eggs/NOUN"] * 40 + ["lay/VERB on/ADP"] * 2
    write("silver.txt", "".join(f"hens/NOUN {one}\n" for one in silver))
    corpus = [f"hens/hen/NOUN ran/run/VERB {one}" for one in ("on/on/ADP", "eggs/egg/NOUN")]
    tagger = train_on(corpus, lexicon, "--silver=silver.txt")
    assert tagger.lemmatize(["hens", "lay", "on"])[1] == "lie"
    assert tagger.lemmatize(["hens", "lay", "eggs"])[1] == "lay"


def test_an_auxiliary_far_before_a_verb_chooses_its_lemma():
    start, middle = "es/es/PRON", "so/so/ADV oft/oft/ADV"
    corpus = [
        f"{start} hat/haben/AUX {middle} gefallen/gefallen/VERB",
        f"{start} ist/sein/AUX {middle} gefallen/fallen/VERB",
    ]
    tagger = train_on(corpus, ["oft oft ADV x"])
    assert tagger.lemmatize(["es", "hat", "so", "oft", "gefallen"])[-1] == "gefallen"
    assert tagger.lemmatize(["es", "ist", "so", "oft", "gefallen"])[-1] == "fallen"


def test_an_article_tells_whether_an_unlisted_noun_is_inflected():
    stems = [first + second for first in "bdfgklmn" for second in ("ab", "ol", "ir")]
    corpus = [f"en/en/DET {one}er/{one}er/NOUN" for one in stems[::2]]
    corpus += [f"to/to/NUM {one}er/{one}/NOUN" for one in stems[1::2]]
    corpus += ["en/en/DET zaper/zaper/NOUN", "to/to/NUM zaper/zap/NOUN"]
    tagger = train_on(corpus, ["en en DET x"])
    assert tagger.lemmatize(["en", "zuter"]) == ["en", "zuter"]
    assert tagger.lemmatize(["to", "zuter"]) == ["to", "zut"]


def test_a_compound_is_cut_after_a_listed_word():
    nouns = ["Haupt Haupt", "Rolle Rolle", "Rollen Rolle", "Troll Troll", "Trollen Troll"]
    corpus = [f"{one.replace(' ', '/')}/NOUN" for one in nouns]
    tagger = train_on(corpus, [f"{one} NOUN x" for one in nouns])
    assert tagger.lemmatize(["Hauptrollen"]) == ["Hauptrolle"]
    assert tagger.lemmatize(["Bergtrollen"]) == ["Bergtroll"]


def test_a_slip_at_the_start_of_a_sentence_does_not_outweigh_the_word_in_lower_case():
    corpus = ["Mujeres/mujeres/NOUN"] + ["las/el/DET mujeres/mujer/NOUN"] * 3
    assert train_on(corpus, ["las el DET x"]).lemmatize(["Mujeres"]) == ["mujer"]


@pytest.mark.parametrize(
    ("model", "text", "word", "lemma"),
    [
        ("sv", "Regnjackorna hänger i hallen.", "Regnjackorna", "regnjacka"),
        ("sv", "Han svettades hela natten.", "svettades", "svettas"),
        ("fr", "LES FENÊTRES SONT OUVERTES.", "FENÊTRES", "fenêtre"),
        ("en", "We’d seen it before.", "’d", "have"),
        ("de", "Der Fluss ist breit.", "Fluss", "Fluss"),
        ("fr", "Trois mois plus tard, il est parti.", "mois", "mois"),
        ("nl", "De staatshervorming is voltooid.", "staatshervorming", "staatshervorming"),
        ("nb", "Han holdt lange tirader.", "tirader", "tirade"),
        ("ja", "病院でMRIの検査を受けた。", "MRI", "MRI"),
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


def test_a_teacher_does_not_talk_a_model_out_of_its_imperatives():
    verbs = [("ten", "tener", "VERB", "Mood=Imp"), ("tiene", "tener", "VERB", "Mood=Ind")]
    write("c.conllu", conllu_of([[verb] for verb in verbs] * 5))
    write("silver.conllu", conllu_of([[("ten", "_", "VERB", "Mood=Ind")]] * 200))
    output("train", "c.conllu", "--also=feats", "--silver=silver.conllu")
    assert output("tag", "--also=feats", stdin="ten") == "ten\tVERB\tMood=Imp\n\n"


def test_case_follows_its_preposition():
    ((tokens,),) = hmmtag.load("de").annotate(["Sie kam mit der Bahn für die Firma."], also="feats")
    assert [token.feats[:8] for token in tokens if token.tag == "NOUN"] == ["Case=Dat", "Case=Acc"]
