import pytest
from hypothesis import given
from hypothesis import strategies as st

from hmmtag.spelling import composed, find, has_one_spelling, lower_cases, other_spellings, plain


@pytest.mark.parametrize(
    ("written", "known"),
    [
        ("cafe\u0301", "café"), ("ﬁsh", "fish"), ("in\u00adto", "into"), ("don’t", "don't"),
        ("(", "-LRB-"), ("еще", "ещё"), ("ещё", "еще"), ("кни\u0301га", "книга"),
        ("Strasse", "Straße"), ("daß", "dass"), ("soeur", "sœur"), ("ＮＨＫ", "NHK"),
        ("NHK", "ＮＨＫ"), (",", "，"), ("ﾋﾟｱﾉ", "ピアノ"), ("10\u00a0000", "10 000"),
    ],
)  # fmt: skip
def test_a_word_is_found_in_another_spelling(written, known):
    assert find({"other": 0, known: 1}, written) == 1
    assert find({known: 1, written: 2}, written) == 2


@pytest.mark.parametrize(("written", "known"), [("e", "é"), ("и", "й"), ("Sun", "sun"), ("s", "ß")])
def test_other_words_stay_apart(written, known):
    assert find({known: 0}, written) == find({written: 0}, known) == -1


def test_capitals_hide_letters():
    assert "οδός" in lower_cases("ΟΔΟΣ") and "ırmak" in lower_cases("IRMAK")
    assert next(lower_cases("İLK")) == "ilk"


def test_a_word_never_becomes_nothing():
    assert plain("\u00ad") == "\u00ad"


def test_a_long_run_of_accents_is_left_alone_and_its_neighbours_are_composed():
    run = "\u0301\u0323" * 200_000  # out of order, so that sorting them would take minutes
    assert composed(f"e\u0301 x{run} o\u0308") == f"é x{run} ö"


@given(st.text("aseoSIßœŒéÉżё'’-Ａ\u0301ﬁ×", min_size=5, max_size=8))
def test_the_quick_test_passes_no_word_that_has_another_spelling(word):
    assert not has_one_spelling(word) or set(other_spellings(word)) <= {word}
