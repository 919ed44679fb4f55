"""What works in Latin letters must work as well in any script."""

import sys
import unicodedata
from string import ascii_lowercase

import conllu
import pytest
from support import needs_corpora, treebank, write

import hmmtag
from hmmtag.pipeline.language_id import words_in
from hmmtag.writing_systems import is_letters, is_unspaced, pattern

CONSONANTS = "".join(letter for letter in ascii_lowercase if letter not in "aeiouy")
SCRIPTS = {
    "Devanagari": (CONSONANTS + "aeiouy", "कखगघचछजझटठडढतथदधपफबभ" + "ाेिोुी"),
    "Arabic": (ascii_lowercase, "ابتثجحخدذرزسشصضطظعغفقكلمنه"),
    "Georgian": (ascii_lowercase, "აბგდევზთიკლმნოპჟრსტუფქღყშჩ"),
}


def respelled(path, table):
    sentences = conllu.parse(path.read_text("utf-8"))
    for token in (token for sentence in sentences for token in sentence):
        for field in "form", "lemma":
            token[field] = token[field].lower().translate(table)
    for sentence in sentences:
        text = sentence.metadata.get("text", "")
        sentence.metadata = {"text": text.lower().translate(table)} if text else {}
    return write(path.name, "".join(sentence.serialize() for sentence in sentences))


def scores(train, test, table):
    """In percent, tags and lemmas on gold words."""
    tagger = hmmtag.train(hmmtag.read_corpus(respelled(train, table)), also="lemma")
    gold = conllu.parse(respelled(test, table).read_text("utf-8"))
    words = [[token for token in one if isinstance(token["id"], int)] for one in gold]
    found = tagger.annotate([[token["form"] for token in one] for one in words], also="lemma")
    pairs = [pair for one, (ours,) in zip(words, found) for pair in zip(one, ours)]
    return [
        100 * count / len(pairs)
        for count in (
            sum(token["upos"] == ours.tag for token, ours in pairs),
            sum(token["lemma"] == ours.lemma for token, ours in pairs),
        )
    ]


@pytest.mark.heavy
@needs_corpora
def test_a_treebank_scores_alike_in_any_script():
    files = treebank("en_ewt", "dev"), treebank("en_ewt", "test")
    latin = scores(*files, {})
    for name, letters in SCRIPTS.items():
        assert scores(*files, str.maketrans(*letters)) == pytest.approx(latin, abs=0.5), name


@pytest.mark.parametrize("script", SCRIPTS)
def test_an_ending_is_learned_in_any_script(script):
    def spell(text):
        return text.translate(str.maketrans(*SCRIPTS[script]))

    stems = ["boat", "mile", "tide", "pier"]
    rows = "".join(f"{spell(stem + 's')}\tNOUN\t{spell(stem)}\n\n" for stem in stems)
    tagger = hmmtag.train(
        hmmtag.read_corpus(write("rows", "word\tpos\tlemma\n" + rows)), also="lemma"
    )
    [[[token]]] = tagger.annotate([spell("lakes")], also="lemma")
    assert token.lemma == spell("lake")


def test_the_pattern_for_letters_has_every_mark():
    everything = "".join(map(chr, range(sys.maxunicode + 1)))
    marks = {one for one in everything if unicodedata.category(one)[0] == "M"}
    assert marks <= set(pattern(r"\p{L}").findall(everything))
    assert is_letters("किताब") and not any(map(is_letters, ["", "a1", "।", "a-b"]))


def test_words_are_told_apart_by_their_script():
    assert words_in(["यह किताब है।", "我们 go"]) == ["यह", "किताब", "है", "我", "们", "go"]
    assert all(map(is_unspaced, "我のก")) and not any(map(is_unspaced, "ệაक한"))
