"""Our reader of Markdown against markdown-it-py: the same words, outside code."""

import random
import re
from itertools import count

import pytest

from hmmtag.corpus.documents.flow import Flow
from hmmtag.corpus.documents.markdown import read_markdown
from hmmtag.corpus.omissions import Omissions

INLINES = [
    "W", "W", "W W", "*W*", "**W _W_**", "`W`", "[W](http://x.org/a_(b))", '[W](a.md "a title")',
    "[W][one]", "[W][W]", "[W] (W)", "[W](W W)", "<b>W</b>", "W < W > W", "\\*W\\*", "W&amp;W",
    "<a href='x'>W</a>", "``W ` W``", "5 * W", "![W](p.png)", "<!-- W -->",
]  # fmt: skip


def our_words(text):
    flow = Flow("text", Omissions(), print)
    list(read_markdown([text], flow))
    parts = list(flow.parts(is_last=True))
    for part in parts:
        for at, length, start, stop, *_ in part.excerpts:
            assert text[start:stop] == part.text[at : at + length] or text[start] == "&"
    return re.findall(r"\w+", " ".join(part.text for part in parts))


def their_words(text):
    from markdown_it import MarkdownIt

    html = MarkdownIt().render(text)
    return re.findall(r"\w+", re.sub(r"(?s)<code.*?</code>|<!--.*?-->|<[^>]*>|&\w+;", " ", html))


def block(draw, depth):
    def line():
        return "W " + " ".join(draw.choices(INLINES, k=3))

    kinds = [
        f"{line()}\n{line()}", f"## {line()} ##", f"{line()}\n===", "***", "```py\nW\n\nW\n```",
        "~~~\nW\n~~~", f"{line()}\n1999. W", "# W\n    W W", f"{line()}\n      W",
    ]  # fmt: skip
    if depth == 3 or draw.random() < 0.6:
        return draw.choice(kinds)
    mark = draw.choice(["> ", "- ", "1. ", "10) ", "*   "])
    inside = "\n\n".join(block(draw, depth + 1) for _ in range(2))
    return mark + inside.replace("\n", "\n" + (mark if mark == "> " else " " * len(mark)))


@pytest.mark.heavy
def test_generated_documents_give_the_same_words():
    for seed in range(300):
        draw, numbers = random.Random(seed), count()
        text = "\n\n".join(block(draw, 0) for _ in range(5)) + "\n\n[one]: http://x.org\n"
        text = "".join(f"w{next(numbers)}" if one == "W" else one for one in text)
        assert our_words(text) == their_words(text), text


MARKS = [
    "$$", "$$$", "$", "$5", "5$", "{", "}", "{a=b}", "{W=W}", "\\(", "\\)", "(", ")", "[", "]",
    "*", "_", "~~", "|", ":", "=", "@", "!", "<", ">", "-", "#",
]  # fmt: skip


@pytest.mark.heavy
def test_stray_marks_among_prose_lose_no_word():
    for seed in range(3000):
        draw, numbers = random.Random(seed), count()
        pieces = [f"{draw.choice(MARKS)} W W W" for _ in range(6)]
        text = "".join(piece + draw.choice([" ", " ", ". ", "\n", "\n\n"]) for piece in pieces)
        names = (f"w{chr(97 + number % 26)}{chr(97 + number // 26)}" for number in numbers)
        text = "".join(next(names) if one == "W" else one for one in text)
        assert set(our_words(text)) >= set(their_words(text)), text


def test_unclosed_brackets_take_linear_work():
    """A pattern that read on to the paragraph's end from each would take minutes here."""
    assert len(our_words("\\(a_b word " * 60_000)) == 120_000


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[Driver]: Hurry!\n\n[home]: http://x.org\n", "Driver Hurry"),
        (
            "As shown [see @doe99, p. 3; @roe] and by @smith2020, ask @anna.",
            "As shown and by ask anna",
        ),
        (
            '??? tip "Keep it dry"\n    Use [wax]{.smallcaps}.\n\n        code\n',
            "Keep it dry Use wax",
        ),
        ("> [!NOTE]\n> Mind it.\n\n```{note}\nAnd this.\n```\n", "Mind it And this"),
        ("From $5 to $9, or $x_i$ and \\(a^2\\).", "From 5 to 9 or and"),
        ("$$\n- x_i \\text{for all of these}\n$$\nIt costs $$ or $$$.", "It costs or"),
        ("$$\nNever closed, and so\nonly text", "Never closed and so only text"),
        ("评价$$很贵。服务$$很好", "评价 很贵 服务 很好"),
        ("# Hi {#top}\n![a](p.png){width=9} Say {a=b} \\(twice\\)", "Hi Say a b twice"),
        ("-\tone\n\n\ttwo\n", "one two"),
    ],
)
def test_extensions(text, words):
    assert our_words(text) == words.split()
