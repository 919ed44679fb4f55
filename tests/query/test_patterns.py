"""The matcher against brute force, and against Python's `re` for letters."""

import random
import re
from functools import cache

import pytest
from support import batch_of, tagged

from hmmtag.corpus.query.letters import Letters
from hmmtag.corpus.query.patterns import parsed
from hmmtag.errors import OptionError

ITEMS = {
    "A": "A", "B": "B", "C": "C", "[]": ".", '[tag!="A"]': "[^A]", '[pos="A|B" & !word="b"]': "A",
    '"[bc]"': "[BC]", "c": "C",
}  # fmt: skip
REPEATS = ["", "", "", "?", "*", "+", "{2}", "{0,2}", "{1,}"]


def generated(draw, depth=3):
    """A pattern, and the same as a regular expression over tags of one letter each."""
    if not depth or draw.random() < 0.3:
        ours, plain = draw.choice(list(ITEMS.items()))
    else:
        parts = [generated(draw, depth - 1) for _ in range(draw.randint(1, 3))]
        mark = draw.choice(["", "", "|"])
        ours = "(" + f" {mark} ".join(part for part, _ in parts) + ")"
        plain = "(?:" + mark.join(part for _, part in parts) + ")"
    repeat = draw.choice(REPEATS)
    return ours + repeat, plain + repeat


def by_brute_force(fits, sentences):
    found, offset = [], 0
    for tags in sentences:
        start = 0
        while start < len(tags):
            stops = [stop for stop in range(start + 1, len(tags) + 1) if fits(tags[start:stop])]
            found += [(offset + start, offset + stop) for stop in stops[-1:]]
            start = max(stops, default=start + 1)
        offset += len(tags)
    return found


def test_matches_are_the_leftmost_longest():
    draw, matches = random.Random(0), 0
    for _ in range(300):
        pattern, plain = generated(draw, 2)
        sentences = ["".join(draw.choices("ABC", k=draw.randint(1, 7))) for _ in range(5)]
        batch = batch_of([[(tag.lower(), tag) for tag in tags] for tags in sentences])
        expected = by_brute_force(cache(re.compile(plain).fullmatch), sentences)
        assert list(zip(*parsed(pattern).matches(batch))) == expected, (pattern, sentences)
        matches += len(expected)
    assert matches > 1000


def test_letters_fit_as_they_do_for_re():
    draw = random.Random(1)
    words = ["".join(draw.choices("ABC", k=draw.randint(0, 6))) for _ in range(60)]
    extra = [r"^A.*?C$", r"\w\w", "A|BC|", r"(?i)a+b", r"[]A]\x42"]
    for plain in [*extra, *(generated(draw, 2)[1] for _ in range(200))]:
        expected = [bool(re.fullmatch(plain, word)) for word in words]
        assert Letters(plain, 0, len(plain), "").fits(words).tolist() == expected, plain


def found(pattern, text):
    batch = batch_of(tagged(text))
    words = batch.words.tolist()
    return [" ".join(words[a:b]) for a, b in zip(*parsed(pattern).matches(batch))]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("the", ["The", "the"]),
        ('"the"', ["the"]),
        ("'the'%c NOUN;", ["The café"]),
        ('"cafe"%d within s;', ["café"]),
        (r'"\p{Lu}.*"', ["The", "NATO"]),
        ('"?"%l', ["?"]),
        ("<s> []", ["The", "the"]),
        ("[] </s>", ["?", "NATO"]),
        ("'s", ["’s"]),
        ("NATO", ["NATO"]),
        ("PUNCT DET", []),
        ("NP", ["café", "old NATO"]),
        ('[tag contains "DET"] ADJ', ["the old"]),
    ],
)
def test_each_form(pattern, expected):
    text = "The/DET café/NOUN ’s/AUX ?/PUNCT\nthe/DET old/ADJ NATO/PROPN"
    assert found(pattern, text) == expected


@pytest.mark.parametrize(
    ("pattern", "place", "fault"),
    [
        ("ADJ (NOUN", 5, "never closed"),
        ("ADJ )", 5, "closes nothing"),
        ("+ ADJ", 1, "nothing here to repeat"),
        ("[lemma=be]", 8, "quotation marks"),
        ('[lemmas="be"]', 2, "expected word"),
        ('lemma="be"', 1, "square brackets"),
        ('[word="a" tag="b"]', 11, "expected ]"),
        ('x "a[b"', 5, "never closed"),
        ('"(?=a)"', 2, "look-around"),
        ('"a"%x', 4, "flags"),
        ("[]{3,2}", 3, "least"),
        ("[]{101}", 3, "up to 100"),
        ('a:[tag="X"]', 1, "labels"),
        ("(" * 40 + "a", 32, "nest"),
        ("(a{99}){99} b", 12, "limit"),
    ],
)
def test_a_fault_is_pointed_at(pattern, place, fault):
    with pytest.raises(OptionError, match=f"at character {place},.*{re.escape(fault)}"):
        parsed(pattern)


def test_any_text_is_a_pattern_or_a_clear_error():
    draw, batch = random.Random(2), batch_of(tagged("a/A b/B"))
    pieces = [*"[]()|&!?*+{},\"'\\%=<>^$ 1a", "word", "NP", "%c", '"a"', "<s>"]
    results = set()
    for _ in range(3000):
        try:
            parsed("".join(draw.choices(pieces, k=draw.randint(1, 7)))).matches(batch)
            results.add("matched")
        except OptionError as error:
            results.add(str(error)[:7])
    assert results == {"matched", "pattern"}


def test_what_would_backtrack_for_ever_ends():
    assert found('"(a+)+(a|aa)*b"', "a" * 200 + "/X") == []
    assert found("(X* X*)* NOUN", "a/X " * 5000) == []
    with pytest.raises(OptionError, match="1,000 times in a row"):
        found("(X X)+", "a/X " * 3000)
