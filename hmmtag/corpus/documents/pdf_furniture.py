"""The furniture of a PDF file's pages: their numbers, and running heads and footers.

A running head lies in the margin, at the same place, on most pages. In doubt, a line is text.
"""

import re
from collections import Counter
from itertools import groupby, pairwise, takewhile
from statistics import median_low
from typing import TYPE_CHECKING

from hmmtag.corpus.omissions import Omissions

if TYPE_CHECKING:
    from hmmtag.corpus.documents.pdf_lines import Line

# The margin's share of the page's height. A book set on larger paper has a wide one. A slide's
# title stands near its top, so there only small type counts as a head if it lies further in.
MARGIN, SLIDE_MARGIN = 0.2, 0.06
EDGE_ROWS = 3  # at the top and at the foot, which may be furniture
SMALLER, LARGER = 0.92, 1.15  # type, against the text's; a heading is larger, and a head is not
WIDER = 1.25  # the step from furniture to the text, against the usual one
PAGE_NUMBER = re.compile(r"[-– ]*+(?:\d++|[ivxl]{1,7})[-– ]*+")
BULLET = re.compile(r"[•◦▪■●○▶►‣➢✓*\uf0a7\uf0b7]")


def without_furniture(
    pages: list[list["Line"]], usual_height: float, omissions: Omissions
) -> list[list["Line"]]:
    edges = [_edge_lines(lines, usual_height) for lines in pages]
    uses = Counter(key for lines in edges for key in set(map(_key, lines)))

    def repeats(line: "Line", is_apart: bool) -> bool:
        # A head that changes with the chapter is on few pages, but it stands apart from the text.
        least = 2 if is_apart else max(0.6 * len(pages), 2)
        return uses[_key(line)] >= least and any(map(str.isalpha, line.text))

    places = Counter(
        place
        for lines in edges
        for place in {_place(line) for line in lines if repeats(line, lines[line])}
    )
    kept = []
    for lines, at_edge in zip(pages, edges):
        ends = {end(lines, key=_bottom) for end in (min, max)} if len(lines) > 1 else set()
        numbers = {line for line in ends if PAGE_NUMBER.fullmatch(line.text)}
        # Left and right pages may have their heads at different places, and a first page has none.
        heads = {
            line
            for line, is_apart in at_edge.items()
            if (repeats(line, is_apart) and places[_place(line)] >= 0.4 * len(pages))
            or (is_apart and places[_place(line)] > max(len(pages) / 2, 3))
        }
        heads = (
            _outside_the_text(heads - numbers, lines, numbers) if len(heads) < len(lines) else set()
        )
        omissions.count("page numbers", len(numbers))
        omissions.count("running heads and footers", len(heads))
        kept.append([line for line in lines if line not in numbers and line not in heads])
    return kept


def _place(line: "Line") -> tuple[int, int]:
    return round(line.bottom / 4), line.turns


def _key(line: "Line") -> tuple[object, ...]:
    return _place(line), re.sub(r"\d++", "0", line.text)


def _bottom(line: "Line") -> float:
    return line.bottom


def _edge_lines(lines: list["Line"], usual_height: float) -> dict["Line", bool]:
    """The lines that may be furniture, each with whether a gap parts it from the text."""
    turns = usual_turns(lines)
    found = {line: True for line in lines if line.turns != turns and line.depth < MARGIN}
    upright = sorted((line for line in lines if line.turns == turns), key=_bottom)
    rows = [list(row) for _, row in groupby(upright, _place)]
    usual_step = median_low([b[0].bottom - a[0].bottom for a, b in pairwise(rows)] or [0])
    for inward in rows, rows[::-1]:
        steps = (abs(a[0].bottom - b[0].bottom) for a, b in pairwise(inward[: EDGE_ROWS + 1]))
        gaps = [step > WIDER * usual_step for step in steps]
        for depth, row in enumerate(inward[:EDGE_ROWS]):
            for line in row:
                if _may_be_head(line, usual_height):
                    found[line] = found.get(line, False) or any(gaps[depth:])
    return found


def _may_be_head(line: "Line", usual_height: float) -> bool:
    is_small = line.height < SMALLER * usual_height
    margin = SLIDE_MARGIN if line.tops_slide and not is_small else MARGIN
    is_heading = line.height > LARGER * usual_height
    return line.depth < margin and not is_heading and not BULLET.match(line.text)


def _outside_the_text(heads: set["Line"], lines: list["Line"], numbers: set["Line"]) -> set["Line"]:
    """The heads that have no row of text between them and the page's edge."""
    turns = usual_turns(lines)
    upright = sorted(
        (one for one in lines if one.turns == turns and one not in numbers), key=_bottom
    )
    rows = [set(row) for _, row in groupby(upright, _place)]
    outer = (row for inward in (rows, rows[::-1]) for row in takewhile(heads.intersection, inward))
    return heads & set().union(*outer) | {line for line in heads if line.turns != turns}


def usual_turns(lines: list["Line"]) -> int:
    return max(
        range(4), key=lambda turns: sum(len(one.text) for one in lines if one.turns == turns)
    )
