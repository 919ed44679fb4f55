import subprocess
import sys

import pytest
from support import write

pytestmark = pytest.mark.heavy


def pipeline(**config):
    import spacy

    nlp = spacy.blank("en")
    nlp.add_pipe("hmmtag", config=config)
    return nlp


def test_spacy_finds_the_component_by_entry_point(models):
    program = f"""
import os, shutil, spacy
nlp = spacy.blank("en")
nlp.add_pipe("hmmtag")
nlp.add_pipe("hmmtag", name="penn", config={{"model": "en-penn"}})
doc = nlp("She smiled.  We left")
print(*(f"{{token.pos_}}/{{token.tag_}}" for token in doc), len(nlp("")))
own = spacy.blank("en")
own.add_pipe("sentencizer")
own.add_pipe("hmmtag", config={{"model": shutil.copy({str(models["hmm"])!r}, "mine")}})
own.to_disk("pipeline")
os.remove("mine")
print(*(doc[1].pos_ for doc in spacy.load("pipeline").pipe(["The ferry", "We walked"])))
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "PRON/PRP VERB/VBD PUNCT/. SPACE/_SP PRON/PRP VERB/VBD 0\nNOUN VERB\n", (
        done.stderr
    )


def test_layers():
    token = pipeline(also="all")("She smiled.")[1]
    assert (token.pos_, token.tag_, token.lemma_) == ("VERB", "VBD", "smile")
    assert token.morph.get("Tense") == ["Past"]


def test_the_bytes_of_a_pipeline_hold_the_model():
    copy = pipeline().from_bytes(pipeline(model="de").to_bytes())
    assert [token.pos_ for token in copy("Der Hund bellt")] == ["DET", "NOUN", "VERB"]


def test_it_says_what_it_assigns_and_is_scored():
    from spacy.training import Example

    nlp = pipeline()
    assert "token.pos" in nlp.get_pipe_meta("hmmtag").assigns
    example = Example.from_dict(nlp.make_doc("She smiled"), {"pos": ["PRON", "NOUN"]})
    assert nlp.evaluate([example])["pos_acc"] == 0.5


@pytest.mark.parametrize(
    ("overwrite", "pos", "morph"), [(True, "VERB", ""), (False, "NOUN", "Number=Plur")]
)
def test_earlier_annotation(overwrite, pos, morph):
    nlp = pipeline(overwrite=overwrite)
    doc = nlp.make_doc("She smiled")
    doc[1].pos_ = "NOUN"
    doc[1].set_morph("Number=Plur")
    first, second = nlp(doc)
    assert (first.pos_, second.pos_, str(second.morph)) == ("PRON", pos, morph)


def test_the_default_model_follows_the_language_and_tags_contractions():
    import spacy

    nlp = spacy.blank("de")
    nlp.add_pipe("hmmtag")
    assert [token.pos_ for token in nlp("Er geht zum Bahnhof")] == ["PRON", "VERB", "ADP", "NOUN"]


def test_a_dictionary_is_obeyed_and_saved_with_the_pipeline():
    import spacy

    path = write("words.tsv", "word\ttag\tlemma\nzoom\tPROPN\tZoom Inc.\n")
    nlp = spacy.blank("en")
    nlp.add_pipe("hmmtag", config={"also": ["lemma"], "dictionary": str(path)})
    nlp.to_disk("pipeline")
    path.unlink()
    token = spacy.load("pipeline")("We zoom in.")[1]
    assert (token.pos_, token.lemma_) == ("PROPN", "Zoom Inc.")


def test_a_pipeline_with_no_sentence_starts_gets_them():
    doc = pipeline()("Dr. Lee smiled.  We left.\n\nAll of us")
    assert [one.text.strip() for one in doc.sents] == ["Dr. Lee smiled.", "We left.", "All of us"]
