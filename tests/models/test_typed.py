"""Text as people type it: without accents, and with marks inside its words."""

import pytest
from support import cases_in, check_case, output, records, tagged, write

import hmmtag

FAILING = [
    "de old ß",
    "ru woman's surname",
    "ru woman's surname like an adjective",
]


@cases_in("typed.json", FAILING)
def test_a_case(case):
    check_case(case)


@pytest.fixture(params=["hmm", "crf"])
def tagger(request):
    corpus = tagged("él/PRON está/AUX aquí/ADV\nesta/DET casa/NOUN está/AUX allí/ADV\n" * 20)
    lexicon = write(
        "lexicon", "word\tlemma\tpos\ncafés\tcafé\tNOUN\ncasa\tcasa\tNOUN\nsí\tsí\tADV\n"
    )
    rows = "".join("".join(f"{w}\t{t}\t{w}\n" for w, t in one) + "\n" for one in corpus)
    corpus = hmmtag.read_corpus(write("rows", f"word\tpos\tlemma\n{rows}sé\tVERB\tsaber\n"))
    return hmmtag.train(corpus, method=request.param, lexicon=lexicon, also="lemma")


def test_the_context_chooses_in_a_user_s_own_model(tagger):
    [[tokens]] = tagger.annotate([["esta", "casa", "esta", "aqui"]], also="lemma")
    assert [token.word for token in tokens] == ["esta", "casa", "esta", "aqui"]
    assert [token.lemma for token in tokens] == ["esta", "casa", "está", "aquí"]
    assert [tag for _, tag in tagger.tag([token.word for token in tokens])] == [
        "DET",
        "NOUN",
        "AUX",
        "ADV",
    ]


def test_a_form_that_only_the_lexicon_has_and_a_paragraph_that_has_its_accents(tagger):
    bare, accented = tagger.annotate([["esta", "cafes"], ["aquí", "cafes"]], also="lemma")
    assert (bare[0][1].lemma, accented[0][1].lemma) == ("café", "cafes")


def test_a_paragraph_is_judged_whole_however_it_is_reached():
    french, alone = hmmtag.load("fr"), "Il va a Paris."
    text = f"L'ecole etait deja fermee. {alone}"
    assert french.tag_text(text)[1][2] == ("a", "ADP")
    [document] = french.annotate([text])
    assert [[token[:2] for token in one] for one in document] == french.tag_text(text)
    clean = records(
        "tag", "-m", "fr", "--to=jsonl", "--also=lemma", stdin=f"{text}\n\nIl a été là."
    )
    assert [one["lemmas"][one["words"].index("a")] for one in clean[1:]] == ["à", "avoir"]


def test_an_apostrophe_that_closes_a_quotation_is_no_letter():
    assert " win/VERB '/" in output("tag", stdin="They want 'to win' again.")
    assert "VIIIe\tADJ\tVIIIe" in output(
        "tag", "-m", "fr", "--also=lemma", stdin="Au VIIIe siècle."
    )
