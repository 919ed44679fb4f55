"""PDF. It has only lines, so paragraphs, footnotes and running heads are told by their position.

A paragraph runs on unless the layout shows an end. The sentence model does the rest.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise
from statistics import median, median_low
from typing import TYPE_CHECKING

from hmmtag.corpus.documents.flow import Flow, Gap
from hmmtag.corpus.input.source import LOCKED, MAX_DOCUMENT, needs_extra, too_large
from hmmtag.corpus.line_breaks import CLOSING_MARKS, MARKER
from hmmtag.writing_systems import is_unspaced

if TYPE_CHECKING:
    from hmmtag.corpus.documents.pdf_lines import Line

SMALLER = 0.92  # the type of a footnote, against the text's
WIDER = 1.25  # the step down to a new paragraph, against the usual one
SLACK = 0.12  # of a column's width, by which a line may fall short and still be wrapped
NEARBY, EDGE_LINES = 8, 3  # lines that show a column's width; and that may be furniture at an edge
NARROW = 40  # characters
RAISED = re.compile(r" ?\x0e(\d++)\x0e")  # a small number, as `pdf_lines` marks it
NOTE_NUMBER = re.compile(r"^(\d{1,3})(?=[^\W\d]{2})")
PAGE_NUMBER = re.compile(r"[-– ]*+(?:\d++|[ivxl]{1,7})[-– ]*+")
LEADERS = re.compile(r"(?:\. ?){5}")  # in a table of contents


def read_pdf(content: bytes, flow: Flow) -> Iterator[None]:
    pages = _without_furniture(_pages(content, flow), flow)
    heights = [line.height for lines in pages for line in lines for _ in line.text[::20]]
    usual_height = median(heights or [0])
    steps = [step for lines in pages for step in _steps(lines, usual_height)]
    usual_step = median(steps or [usual_height])

    last: tuple[Line, bool] | None = None  # of the text so far, and whether it fell short
    for page, lines in enumerate(pages, 1):
        body, notes = _body_and_notes(lines, usual_height)
        numbers = {
            found[0] for line in notes if (found := re.match(r"\d+", line.text.strip("\x0e")))
        }
        last = _add_lines(body, last, usual_step, numbers, page, flow)
        if notes:  # a sentence may run on to the next page, and they must then wait for it
            flow.open_note()
            _add_lines(
                notes, None, median(_steps(notes, notes[0].height) or [0]), set(), page, flow
            )
            flow.close_note()
        yield


def _pages(content: bytes, flow: Flow) -> list[list["Line"]]:
    try:
        import pypdfium2

        from hmmtag.corpus.documents.pdf_lines import lines_of
    except ImportError:
        raise needs_extra(flow.source, "a PDF file") from None
    pages, size = [], 0
    try:
        document = pypdfium2.PdfDocument(content[max(content.find(b"%PDF-"), 0) :])
        for number in range(len(document)):
            pages.append(lines_of(page := document[number]))
            page.close()
            if (size := size + sum(len(line.text) for line in pages[-1])) > MAX_DOCUMENT:
                raise too_large(flow.source)
        document.close()
    except pypdfium2.PdfiumError as error:
        is_locked = "password" in str(error).lower() or "security" in str(error).lower()
        damaged = "this PDF file is cut short or damaged; get a fresh copy"
        raise flow.error(LOCKED if is_locked else damaged) from error
    if not size:
        raise flow.error("this PDF file has no text, so it may be a scan; run OCR on it first")
    flow.omissions.count("pages with no text, which may be scans", pages.count([]))
    return pages


def _without_furniture(pages: list[list["Line"]], flow: Flow) -> list[list["Line"]]:
    """Leave out page numbers, and what repeats at the same place near the edge of many pages."""

    def place(line: "Line") -> tuple[int, int]:
        return round(line.bottom / 4), line.turns

    def key(line: "Line") -> tuple[object, ...]:
        return place(line), re.sub(r"\d++", "0", line.text)

    edges = list(map(_edge_lines, pages))
    uses = Counter(one for lines in edges for one in set(map(key, lines)))

    def repeats(line: "Line", is_apart: bool) -> bool:
        # A head that changes with the chapter is on few pages, but it stands apart from the text.
        is_common = uses[key(line)] >= (min(3, len(pages) / 2) if is_apart else 0.6 * len(pages))
        return is_common and uses[key(line)] > 1 and any(map(str.isalpha, line.text))

    places = Counter(
        one
        for lines in edges
        for one in {place(line) for line in lines if repeats(line, lines[line])}
    )
    kept = []
    for lines, at_edge in zip(pages, edges):
        outermost = {end(lines, key=_bottom) for end in (min, max)} if len(lines) > 1 else set()
        numbers = {line for line in outermost if PAGE_NUMBER.fullmatch(line.text)}
        heads = {
            line
            for line, is_apart in at_edge.items()
            if repeats(line, is_apart)
            or (is_apart and places[place(line)] > max(len(pages) / 2, 3))
        }
        heads = heads - numbers if len(heads) < len(lines) else set()
        flow.omissions.count("page numbers", len(numbers))
        flow.omissions.count("running heads and footers", len(heads))
        kept.append([line for line in lines if line not in numbers and line not in heads])
    return kept


def _edge_lines(lines: list["Line"]) -> dict["Line", bool]:
    """The top and bottom lines, each with whether a gap parts it from the text in the middle."""
    turns = _usual_turns(lines)
    found = {line: True for line in lines if line.turns != turns}
    upright = sorted((line for line in lines if line.turns == turns), key=_bottom)
    steps = [
        b.bottom - a.bottom for a, b in pairwise(upright) if b.bottom - a.bottom > a.height / 2
    ]
    usual = median_low(steps or [0])
    for inward in upright, upright[::-1]:
        gaps = [
            abs(a.bottom - b.bottom) > WIDER * usual for a, b in pairwise(inward[: EDGE_LINES + 1])
        ]
        for depth, line in enumerate(inward[:EDGE_LINES]):
            found[line] = found.get(line, False) or any(gaps[depth:])
    return found


def _bottom(line: "Line") -> float:
    return line.bottom


def _usual_turns(lines: list["Line"]) -> int:
    return max(
        range(4), key=lambda turns: sum(len(one.text) for one in lines if one.turns == turns)
    )


def _steps(lines: list["Line"], height: float) -> list[float]:
    """From each line of about this height down to the next."""
    steps = (a.bottom - b.bottom for a, b in pairwise(lines) if _is_same_type(a.height, height))
    return [step for step in steps if step > height / 2]


def _is_same_type(height: float, other: float) -> bool:
    return min(height, other) >= SMALLER * max(height, other)


def _body_and_notes(lines: list["Line"], usual_height: float) -> tuple[list["Line"], list["Line"]]:
    """Notes are small type with no text under it, and lines that run across the others."""
    turns = _usual_turns(lines)
    text = [one for one in lines if one.height >= SMALLER * usual_height and one.turns == turns]
    body, notes = list["Line"](), list["Line"]()
    for is_text, run in groupby(lines, set(text).__contains__):
        first, *others = run
        is_above_text = not is_text and any(
            one.bottom < first.bottom and one.left < first.right and first.left < one.right
            for one in text
        )
        is_note = text and not is_text and (first.turns != turns or not is_above_text)
        (notes if is_note else body).extend([first, *others])
    return body, [one._replace(text=NOTE_NUMBER.sub("\x0e\\1\x0e", one.text)) for one in notes]


def _add_lines(
    lines: list["Line"],
    last: "tuple[Line, bool] | None",
    usual_step: float,
    note_numbers: set[str],
    page: int,
    flow: Flow,
) -> "tuple[Line, bool] | None":
    """`last` is the line before these, with whether it fell short. The page stands for the line."""

    def raised(found: re.Match[str]) -> str:
        flow.omissions.count("marks of footnotes", found[1] in note_numbers)
        return "" if found[1] in note_numbers else f" {found[1]} "

    for place, line in enumerate(lines):
        if last:
            above, is_short = last
            is_end = _ends_paragraph(above, line, is_short, usual_step if place else None)
            flow.gap(Gap.PARAGRAPH if is_end else _wrap_between(above.text, line.text))
        flow.add(RAISED.sub(raised, line.text), line=page)
        last = line, _falls_short(lines, place)
    return last


def _wrap_between(above: str, below: str) -> Gap:
    """A line end stays inside a hyphenated word, so that its halves can be joined later."""
    if above[-1] != "-" or not above[-2:-1].isalpha():
        return Gap.WRAP
    return Gap.LINE if below[0].islower() else Gap.NONE


def _falls_short(lines: list["Line"], place: int) -> bool:
    """Whether the next word would have fitted on the line."""
    line, following = lines[place], lines[min(place + 1, len(lines) - 1)]
    nearby = lines[max(place - NEARBY, 0) : place + NEARBY]
    column = [one for one in nearby if abs(one.left - line.left) < 4 * line.height]
    widest = max([line, *column], key=lambda one: one.right)
    if len(widest.text) < NARROW and not any(one.text[0].islower() for one in column):
        return not is_unspaced(line.text[-1]) or len(widest.text) < NARROW / 4  # a list or a title
    letters = 1 if is_unspaced(following.text[0]) else len(following.text.split()[0]) + 1
    needed = (following.right - following.left) * letters / len(following.text)
    return line.right + needed < widest.right - SLACK * (widest.right - widest.left)


def _ends_paragraph(above: "Line", line: "Line", is_short: bool, usual_step: float | None) -> bool:
    """`usual_step` is None at the top of a page."""
    has_closed = RAISED.sub("", above.text).endswith(CLOSING_MARKS)
    if LEADERS.search(above.text) or line.turns != above.turns:
        return True
    if line.text[0].islower() and not has_closed:  # it goes on, however far below it is
        return False
    if is_short or not _is_same_type(above.height, line.height) or line.text[0] == "\x0e":
        return True
    if MARKER.match(line.text) and (has_closed or MARKER.match(above.text) or line.text[0] == "•"):
        return True
    step = above.bottom - line.bottom
    if usual_step is None or step < 0:  # a new page or column
        return False
    is_indented = has_closed and line.left > above.left + line.height / 2
    return is_indented or step > WIDER * max(usual_step, line.height)
