"""PDF, by PDFium. It has only lines, so paragraphs and footnotes are told by their position."""

import re
from collections.abc import Iterator
from itertools import pairwise
from statistics import median
from typing import Any, NamedTuple

from hmmtag.corpus.documents.flow import Flow, Gap
from hmmtag.corpus.input.source import LOCKED, MAX_DOCUMENT, needs_extra, too_large
from hmmtag.corpus.line_breaks import CLOSING_MARKS, MARKER

LINE = re.compile(r"\S(?:[^\r\n\x02\ufffe]*[^\s\x02\ufffe])?[\x02\ufffe]?")
SOFT_HYPHENS = "\x02\ufffe"  # PDFium's marks for a hyphen at the end of a line
MAY_BE_MARK = re.compile(r"(?<=[^\s\d])\d{1,3}(?!\d)|^\d{1,3}(?=[^\W\d])")
UNPRINTABLE = re.compile(r"[\0-\x08\ud800-\udfff]")
SMALLER = 0.92  # the type of a footnote or of its mark, against the text's
WIDER = 1.25  # the step down to a new paragraph, against the usual one
FULL, SHORTEST_FULL = 0.85, 30  # a wrapped line reaches this far to the margin, and is this long


class Line(NamedTuple):
    text: str
    bottom: float  # in points from the foot of the page
    height: float
    right: float  # where it ends


def read_pdf(content: bytes, flow: Flow) -> Iterator[None]:
    try:
        import pypdfium2
    except ImportError:
        raise needs_extra(flow.source, "a PDF file") from None
    size = empty = 0
    try:
        with pypdfium2.PdfDocument(content) as document:
            for number in range(len(document)):
                page = document[number]
                lines = _lines(page.get_textpage())
                page.close()
                size, empty = size + sum(len(line.text) for line in lines), empty + (not lines)
                if size > MAX_DOCUMENT:
                    raise too_large(flow.source)
                _add_page(lines, number + 1, flow)
                yield
    except pypdfium2.PdfiumError as error:
        is_locked = "password" in str(error).lower() or "security" in str(error).lower()
        damaged = "this PDF file is cut short or damaged; get a fresh copy"
        raise flow.error(LOCKED if is_locked else damaged) from error
    if not size:
        raise flow.error("this PDF file has no text, so it may be a scan; run OCR on it first")
    if empty:
        flow.omissions.count("pages with no text, which may be scans", empty)


def _lines(text_page: Any) -> list[Line]:
    text = text_page.get_text_range(errors="replace")
    last = text_page.count_chars() - 1

    def extent(place: int) -> tuple[float, float]:
        """The bottom and the height of a character's type."""
        _, bottom, _, top = text_page.get_charbox(min(place, last), loose=True)
        return bottom, top - bottom

    lines: list[Line] = []
    for found in LINE.finditer(text):
        words, start = found[0], found.start()
        samples = [extent(start + len(words) * step // 4) for step in (1, 2, 3)]
        bottom, height = sorted(samples, key=lambda sample: sample[1])[1]
        for mark in reversed(list(MAY_BE_MARK.finditer(words))):
            if extent(start + mark.start())[1] < SMALLER * height:
                words = f"{words[: mark.start()]} {mark[0]} {words[mark.end() :]}"
        words = words[:-1] + "-" if words[-1] in SOFT_HYPHENS else words
        right = text_page.get_charbox(min(found.end() - 1, last))[2]
        line = Line(UNPRINTABLE.sub(" ", words).strip(), bottom, height, right)
        if lines and _is_level(lines[-1], line):  # PDFium breaks a line round a raised mark
            before = lines.pop()
            longer = max(before, line, key=lambda one: len(one.text))
            line = longer._replace(text=f"{before.text} {line.text}", right=right)
        lines.append(line)
    return lines


def _is_level(first: Line, second: Line) -> bool:
    top = min(first.bottom + first.height, second.bottom + second.height)
    overlap = top - max(first.bottom, second.bottom)
    return second.right > first.right and overlap > min(first.height, second.height) / 2


def _add_page(lines: list[Line], page: int, flow: Flow) -> None:
    """The page's number stands for the line in errors."""
    edges = {min(lines, key=_bottom), max(lines, key=_bottom)} if len(lines) > 1 else set()
    if numbers := {line for line in edges if line.text.strip("-– ").isdigit()}:
        flow.omissions.count("page numbers", len(numbers))
    lines = [line for line in lines if line not in numbers]
    if not lines:
        return
    usual_height = median(line.height for line in lines for _ in line.text[::10] or " ")
    body = len(lines)  # how many lines stand above the footnotes
    while body > 1 and lines[body - 1].height < SMALLER * usual_height:
        body -= 1
    _add_lines(lines[:body], page, flow)
    # A sentence may run on to the next page, and the footnotes must then wait for it.
    flow.gap(
        Gap.PARAGRAPH
        if lines[body - 1].text.endswith(CLOSING_MARKS)
        else _wrap_after(lines[body - 1])
    )
    if lines[body:]:
        flow.open_note()
        _add_lines(lines[body:], page, flow)
        flow.close_note()


def _wrap_after(line: Line) -> Gap:
    """A line end stays after a hyphen, so that the word's halves can be joined later."""
    return Gap.LINE if line.text.endswith("-") else Gap.WRAP


def _bottom(line: Line) -> float:
    return line.bottom


def _add_lines(lines: list[Line], page: int, flow: Flow) -> None:
    steps = [above.bottom - below.bottom for above, below in pairwise(lines)]
    usual_step = min(
        (step for step, line in zip(steps, lines) if step > line.height / 2), default=0
    )
    flow.add(lines[0].text, line=page)
    for place, (step, (above, line)) in enumerate(zip(steps, pairwise(lines))):
        is_other_type = min(above.height, line.height) < SMALLER * max(above.height, line.height)
        is_apart = step > WIDER * max(usual_step, line.height)
        margin = max(one.right for one in lines[max(place - 2, 0) : place + 3])
        is_full = above.right > FULL * margin and len(above.text) >= SHORTEST_FULL
        is_wrapped = is_full and not (is_other_type or is_apart or MARKER.match(line.text))
        # A small letter goes on with the sentence, however far below it is.
        flow.gap(_wrap_after(above) if is_wrapped or line.text[:1].islower() else Gap.PARAGRAPH)
        flow.add(line.text, line=page)
