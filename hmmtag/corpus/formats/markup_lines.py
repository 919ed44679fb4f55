"""Markup on lines of its own, between the words of a corpus: <s>, </p>, <text id="1">."""

import html
import re
from collections.abc import Sequence
from itertools import takewhile

ELEMENT = r"<[/?!]?([A-Za-z][\w:.-]*+)(?:\s[^<>]*+|/)?>"
# The second is for a file that marks a sentence's start with a row such as "<s> <s>".
LINE = re.compile(rf"\s*+{ELEMENT}(?:\s++</?\1>)?\s*+")
COMMENT = re.compile(r"(?ms)^[ \t]*+<!--(?:(?!<!--).)*?-->[ \t]*+$")
ENTITY = re.compile(r"&(?:amp|lt|gt|quot|apos|#[0-9]{1,7}|#x[0-9a-fA-F]{1,6});")
ATTRIBUTE = re.compile(r"""\s([\w:.-]++)\s*+=\s*+(?:"([^"]*+)"|'([^']*+)'|(\S++))""")
SENTENCES = frozenset(["s", "sent", "sentence", "seg", "u"])
PASSAGES = SENTENCES | {"p", "head", "div", "text", "doc"}


def elements_in(lines: Sequence[str]) -> frozenset[str]:
    """The names of the elements that the lines use as markup. Any other, as "<unk>", is a word."""
    found = [one for one in map(LINE.fullmatch, lines) if one]
    plain = {one[1] for one in found if one[0].strip() != f"<{one[1]}>"}
    if not plain and not any(map(COMMENT.fullmatch, lines)):
        return frozenset()
    # An element may open at the top, and close only beyond these lines.
    opening = takewhile(
        bool, (LINE.fullmatch(line) for line in lines if not COMMENT.fullmatch(line))
    )
    return frozenset({*plain, *PASSAGES, *(one[1] for one in opening if one)})


def element_of(line: str, elements: frozenset[str]) -> str | None:
    """The line's element, after a slash if it closes one; None if the line is no markup."""
    if elements and COMMENT.fullmatch(line):
        return "!--"
    found = LINE.fullmatch(line) if elements and "<" in line else None
    if not found or (found[1] not in elements and line.strip() == f"<{found[1]}>"):
        return None
    return "/" * line.lstrip().startswith("</") + found[1].lower()


def attributes_in(tag: str) -> dict[str, str]:
    return {name: unescape("".join(value)) for name, *value in ATTRIBUTE.findall(tag)}


def with_short_comments(text: str) -> str:
    """Each line of a comment that spans several becomes a comment by itself."""
    if "<!--" not in text:
        return text
    return COMMENT.sub(lambda found: "\n".join(["<!---->"] * (found[0].count("\n") + 1)), text)


def escape(text: str) -> str:
    return html.escape(text, quote=False)


def unescape(word: str) -> str:
    """A file with markup in it writes "&" as "&amp;". No other reference may hide a word."""
    decoded = ENTITY.sub(lambda found: html.unescape(found[0]), word) if "&" in word else word
    return decoded if decoded.strip() and decoded.isprintable() else word
