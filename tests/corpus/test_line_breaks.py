import textwrap

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import PROSE, records

import hmmtag
from hmmtag.corpus.block import Layout
from hmmtag.corpus.formats import plain
from hmmtag.corpus.line_breaks import wrapped_lines

PARAGRAPH = " ".join(PROSE.read_text().split())


@pytest.mark.parametrize("width", [35, 50, 72, 80, 120])
def test_wrapped_text_is_tagged_as_if_it_were_not(english, width):
    text = textwrap.fill(PARAGRAPH, width, break_on_hyphens=False)
    for ending in "\n", "\r\n", " \n  ":
        assert english.tag_text(text.replace("\n", ending)) == english.tag_text(PARAGRAPH)


@pytest.mark.parametrize(
    "lines",
    [
        ["Minutes of the spring meeting of the club", "We met at noon."],
        ["honestly this is the worst bus in the whole town", "who else is up for pizza tonight"],
        ["- Buy a present for the neighbours before the shops close for the holiday", "- Call Ann"],
        ["ANN: so what did you do after the ferry had left the harbour that day", "BO:\tNothing"],
        [
            "A line of some length that has no stop",
            "Another",
            "And a third one, which is longer than both of them by far",
            "End",
        ],
    ],
)
def test_meant_line_ends(lines):
    assert not wrapped_lines("\n".join(lines)).any()


def test_narrow_lines_may_go_on_with_a_capital():
    lines = [
        "The parcel that we had all waited for came from Uncle",
        "Fred, who had been walking since the spring through",
        "Spain and Portugal.",
    ]
    assert wrapped_lines("\n".join(lines)).all()


@pytest.mark.parametrize("width", [16, 19, 25, 40])
def test_a_wrap_in_chinese_cuts_no_word(width):
    text = (
        "他們去年夏天和幾個朋友一起坐火車到北京參觀了很多有名的博物館和公園以後才回到自己的學校。"
    )
    tagger = hmmtag.load("zh")
    assert tagger.tag_text("\n".join(textwrap.wrap(text, width))) == tagger.tag_text(text)


def test_a_short_hyphenated_line_does_not_count_against_wrapping():
    first, *others = textwrap.wrap(PARAGRAPH, 72)[:4]
    assert wrapped_lines("\n".join(["A new meth-", f"od {first}", *others[:2]])).all()


@pytest.mark.parametrize(
    ("head", "tail", "words"),
    [
        ("govern-", "ment", ["government"]),
        ("zorbi\u00ad", "fied", ["zorbified"]),
        ("well-", "known", ["well", "-", "known"]),
        ("pre-", "and", ["pre", "-", "and"]),
        ("e-", "mail", ["email"]),
    ],
)
def test_a_hyphen_at_a_line_end(head, tail, words):
    text = f"They spoke for a long time of the {head}\n{tail} thing."
    (record,) = records("tag", "--to=jsonl", stdin=text)
    assert record["words"][8:-2] == words
    assert text[record["spans"][8][0] : record["spans"][-3][1]] == f"{head}\n{tail}"


lines = st.sampled_from(
    ["", " ", "Title", "- item", "so-", "x" * 250, *textwrap.wrap(PARAGRAPH, 60)]
)


@given(st.lists(lines, max_size=12).map("\n".join), st.integers(0, 800))
def test_cutting_the_text_changes_no_verdict(text, arrived):
    end = plain.cut_text(text[:arrived], Layout("text"))
    parts = [*wrapped_lines(text[:end]), *wrapped_lines(text[end:])]
    assert parts == wrapped_lines(text).tolist()
