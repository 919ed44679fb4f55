"""The inside of a Markdown paragraph: its text, less code, emphasis, tags and links' addresses."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from hmmtag.corpus.documents.elements import GAPS, HTML
from hmmtag.corpus.documents.flow import Flow, Gap

BARE = (
    r"(?:[^()\s\\]++|\\.|\((?:[^()\s]++|\([^()\s]*+\))*+\))*+"  # brackets go two deep in an address
)
TITLE = r"""(?:"(?:[^"\\]|\\.){0,999}+"|'(?:[^'\\]|\\.){0,999}+'|\([^()]{0,999}+\))"""
# A space is not allowed in an address, but writers leave one in a file's name or in a template.
LOOSE = r"[^()\n]{1,300}?[/.][A-Za-z]{2,5}|\{[^()\n]{1,300}+"
TARGET = rf"\((?:\s*+(?:<[^<>\n]{{0,999}}+>|{BARE})(?:\s++{TITLE})?\s*+|{LOOSE})\)"
ATTRIBUTE = r"""\s++[A-Za-z_:@][\w:.-]*+(?:\s*+=\s*+(?:[^\s"'=<>`]++|'[^'<]*+'|"[^"]{0,9999}+"))?"""
ATTRIBUTES = r"\{:?(?:[ ]*+(?:[#.][\w:.-]++|-|[\w-]++=(?:\"[^\"{}]*+\"|[^\s{}]++)))++[ ]*+\}"
KEY = r"-?@\w(?:[\w:.-]*\w)?"  # of a citation
MARKS = re.compile(
    rf"""(?P<formula>\$\$[^$]++\$\$|(?<![\w$])\$(?![\s$])[^$]{{1,500}}+(?<![\s(])\$(?![\w$])
        | \\\((?:(?!\\\().){{1,500}}?\\\))
    | (?P<index_term>\\index\{{(?:[^{{}}]|\{{[^{{}}]*+\}}){{1,200}}+\}})
    | (?P<citation>\[(?:[^\[\]@]{{0,80}}\s)?{KEY}[^\[\]]{{0,300}}+\](?![(\[])
        | (?<![\w\[])@(?:[A-Za-z_:-]++[0-9]{{4}}\w*+|(?:fig|tbl|sec|eq)[-:][\w-]++)
        | \\@ref\([^()]{{1,80}}\))
    | (?P<attributes>{ATTRIBUTES}|\{{\{{[<%][^{{}}]{{0,500}}+\}}\}}|\{{%[^{{}}]{{0,500}}+\}})
    | (?P<escape>\\(?=[!-/:-@\[-`{{-~\n]))
    | (?P<backticks>`++)
    | (?P<comment><!--)
    | (?P<address><(?:[A-Za-z][\w+.-]{{1,31}}:|[\w.+-]{{1,64}}@)[^\s<>]*+>)
    | (?P<tag></?(?P<name>[A-Za-z][A-Za-z0-9-]*+)(?:{ATTRIBUTE})*+\s*+/?>)
    | (?P<footnote>\[\^[^\]\s]{{1,50}}\])
    | (?P<opening>!?\[)
    | (?P<closing>\](?:(?P<target>{TARGET}|(?={ATTRIBUTES}))|\[(?P<label>[^\[\]]{{0,200}}+)\])?)
    | (?P<emphasis>\*++|_++|~~++)
    | (?P<bar>\|)""",
    re.VERBOSE,
)
WORD = re.compile(
    r"[^\W\d_]{2}|[^\W\d_\0-\u036f\u0370-\u03ff]"
)  # a lone Latin or Greek letter is none
TEX_SIGN = re.compile(r"\\[A-Za-z]|[\^_=]|[<>+]\s*+\w")
WORDS_IN_A_ROW = re.compile(r"(?<![\\\w])(?:[^\W\d_]{2,30}+[.,;:!?]?\s++){2}[^\W\d_]{2}")
BACKTICKS = re.compile("`++")


class Removal(NamedTuple):
    start: int
    stop: int
    gap: Gap = Gap.NONE  # that it leaves


def label_of(text: str) -> str:
    """As the labels of links are compared."""
    return " ".join(text.casefold().split())


def is_formula(text: str) -> bool:
    """Dollar signs also rate prices, so what reads as words is kept, unless it is in braces."""
    outside = re.sub(r"\{[^{}]*+\}", " ", text)
    words = WORDS_IN_A_ROW.search(outside) if TEX_SIGN.search(text) else WORD.search(outside)
    return not words


def add_paragraph(
    text: str, start: int, line: int, is_row: bool, labels: set[str], flow: Flow
) -> None:
    """`start` and `line` say where it is in the source. A row of a table is cut into its cells.

    `labels` are those that the document defines as links.
    """
    done = 0
    for removal in sorted(_removals(text, is_row, labels, flow)):
        if removal.start >= done:
            flow.add_escaped(text[done : removal.start], start + done, line)
            flow.gap(removal.gap)
            line += text.count("\n", done, removal.stop)
            done = removal.stop
    flow.add_escaped(text[done:], start + done, line)


def _removals(text: str, is_row: bool, labels: set[str], flow: Flow) -> Iterator[Removal]:
    """In no order. A mark counts only once its partner has been found."""
    backticks = defaultdict(list)  # where the runs of each length end
    for run in BACKTICKS.finditer(text):
        backticks[len(run[0])].append(run.end())
    brackets: list[re.Match[str]] = []
    # By their character, the open runs of emphasis, each with how many of its marks are open.
    emphases: dict[str, list[tuple[Removal, int]]] = defaultdict(list)
    place, last_comment_end = 0, text.rfind("-->")
    while mark := MARKS.search(text, place):
        kind, (start, place) = mark.lastgroup, mark.span()
        if kind == "formula" and not _is_marked_formula(mark[0]):
            yield Removal(start, start + mark[0].startswith("\\"))
            place = start + 2
        elif kind == "escape":
            yield Removal(start, place)
            place += 1
        elif kind == "backticks":
            ends = backticks[len(mark[0])]
            if (partner := bisect_right(ends, place)) < len(ends):
                place = ends[partner]
                flow.omissions.count("pieces of code")
                yield Removal(start, place, Gap.SPACE)
        elif kind == "comment" and last_comment_end >= place:
            place = text.index("-->", place) + len("-->")
            yield Removal(start, place)
        elif kind == "tag":
            name = mark["name"].lower()
            if name in ("script", "style", "rt", "rp") and "/" not in mark[0]:  # its text goes too
                place = max(place, text.find("<", place))
            yield Removal(start, place, GAPS.get(HTML.roles.get(name, HTML.usual_role), Gap.SPACE))
        elif kind == "attributes":
            # Only after a link or code is "{colour=red}" sure to be no part of the sentence.
            if mark[0][1] in "#.:-{%" or text[start - 1 : start] in ("]", ")", "`"):
                flow.omissions.count("attributes and commands in braces")
                yield Removal(start, place)
        elif kind == "address":  # the reader sees this one
            yield from (Removal(start, start + 1, Gap.SPACE), Removal(place - 1, place, Gap.SPACE))
        elif kind in ("footnote", "formula", "citation", "index_term"):
            flow.omissions.count(f"{kind.replace('_', ' ')}s", kind != "footnote")
            yield Removal(start, place, Gap.SPACE)
        elif kind == "bar" and is_row:
            yield Removal(start, place, Gap.PARAGRAPH)
        elif kind == "opening":
            brackets.append(mark)
        elif kind == "closing":
            removals = _link(brackets.pop(), mark, labels) if brackets else []
            place = place if removals else start + 1  # what looked like a target is only text
            yield from removals
        elif kind == "emphasis":
            yield from _emphasis(text, Removal(start, place), emphases[text[start]])


def _is_marked_formula(marked: str) -> bool:
    """Markdown also escapes plain brackets with a backslash."""
    is_bracketed = marked.startswith("\\")
    return is_formula(marked) and (not is_bracketed or bool(TEX_SIGN.search(marked)))


def _link(opening: re.Match[str], closing: re.Match[str], labels: set[str]) -> list[Removal]:
    """A link keeps its text, and a picture nothing. With no target, the brackets are only text."""
    label = closing["label"] or closing.string[opening.end() : closing.start()][:1000]
    if closing["target"] is None and label_of(label) not in labels:
        return []
    if opening[0] == "![":
        return [Removal(opening.start(), closing.end(), Gap.SPACE)]
    is_beside_link = closing.string.startswith("[", closing.end())
    return [
        Removal(*opening.span()),
        Removal(*closing.span(), Gap.SPACE if is_beside_link else Gap.NONE),
    ]


def _emphasis(text: str, run: Removal, open_runs: list[tuple[Removal, int]]) -> list[Removal]:
    """A run opens before a word and closes after one. Inside a word, "_" does neither."""
    before, after = text[run.start - 1 : run.start] or " ", text[run.stop : run.stop + 1] or " "
    is_underscore = text[run.start] == "_"
    can_close = not before.isspace() and not (is_underscore and after.isalnum())
    if (
        can_close
        and open_runs
        and (before.isalnum() or not after.isalnum() or not before.isascii())
    ):
        removals, size = [run], run.stop - run.start
        while open_runs and size > 0:  # "***" may close both a "*" and a "**"
            opening, left_open = open_runs.pop()
            removals.append(opening)
            size -= left_open
        if size < 0:  # and a "**" may leave part of a "***" open
            open_runs.append((opening, -size))
        return removals
    if not after.isspace() and not (is_underscore and before.isalnum()):
        open_runs.append((run, run.stop - run.start))
    return []
