"""Markup on lines of its own, between the words of a corpus: <s>, </p>, <text id="1">."""

import re
from collections.abc import Sequence
from itertools import takewhile

ELEMENT = r"<[/?!]?([A-Za-z][\w:.-]*+)(?:\s[^<>]*+|/)?>"
# The second is for a file that marks a sentence's start with a row such as "<s> <s>".
LINE = re.compile(rf"\s*+{ELEMENT}(?:\s++</?\1>)?\s*+")
SENTENCES = frozenset(["s", "sent", "sentence", "seg", "u"])
PASSAGES = SENTENCES | {"p", "head", "div", "text", "doc"}


def elements_in(lines: Sequence[str]) -> frozenset[str]:
    """The names that count as markup. With none, "<unk>" is a word like any other."""
    found = [one for one in map(LINE.fullmatch, lines) if one]
    plain = {one[1] for one in found if one[0].strip() != f"<{one[1]}>"}
    if not plain:
        return frozenset()
    # An element may open at the top, and close only beyond these lines.
    opening = takewhile(bool, map(LINE.fullmatch, lines))
    return frozenset({*plain, *PASSAGES, *(one[1] for one in opening if one)})


def element_of(line: str, elements: frozenset[str]) -> str | None:
    """The line's element, after a slash if it closes one; None if the line is no markup."""
    found = LINE.fullmatch(line) if elements and "<" in line else None
    if not found or (found[1] not in elements and line.strip() == f"<{found[1]}>"):
        return None
    return "/" * line.lstrip().startswith("</") + found[1].lower()
