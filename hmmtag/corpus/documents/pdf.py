"""PDF. It has only lines, so paragraphs and footnotes are told by their position.

A paragraph runs on unless the layout shows an end. The sentence model does the rest.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import compress, groupby, pairwise
from statistics import median
from typing import TYPE_CHECKING

from hmmtag.corpus.documents.flow import Flow, Gap
from hmmtag.corpus.documents.pdf_furniture import usual_turns, without_furniture
from hmmtag.corpus.input.source import LOCKED, MAX_DOCUMENT, needs_extra, too_large
from hmmtag.corpus.line_breaks import CLOSING_MARKS, HYPHENS, MARKER
from hmmtag.errors import quoted
from hmmtag.writing_systems import is_unspaced

if TYPE_CHECKING:
    from hmmtag.corpus.documents.pdf_lines import Line

SMALLER = 0.92  # the type of a footnote, against the text's
WIDER = 1.25  # the step down to a new paragraph, against the usual one
SLACK = 0.12  # of a column's width, by which a line may fall short and still be wrapped
NEARBY = 8  # lines that show a column's width
SAMPLE_PAGES, FEWEST_BROKEN, BROKEN_SHARE = 50, 3, 0.003  # by which the text layer is judged
NARROW = 40  # characters
RAISED = re.compile(r" ?\x0e(\d++)\x0e")  # a small number, as `pdf_lines` marks it
NOTE_NUMBER = re.compile(r"^(\d{1,3})(?=[^\W\d]{2})")
LEADERS = re.compile(r"(?:\. ?){5}")  # in a table of contents


def read_pdf(content: bytes, flow: Flow) -> Iterator[None]:
    pages = _pages(content, flow)
    pages = without_furniture(pages, _usual_height(pages), flow.omissions)
    usual_height = _usual_height(pages)
    _point_out_broken_words(pages, flow)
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


def _usual_height(pages: list[list["Line"]]) -> float:
    return median([one.height for lines in pages for one in lines for _ in one.text[::20]] or [0])


def _point_out_broken_words(pages: list[list["Line"]], flow: Flow) -> None:
    """As in "w ho w ant", where a lone letter mostly makes a known word with what follows it."""
    words = " ".join(line.text for lines in pages[:SAMPLE_PAGES] for line in lines).split()
    pairs = [(a, b) for a, b in pairwise(words) if len(a) == 1 < len(b) and (a + b).isalpha()]
    # "a way" and its like may be meant, and so may any two characters of Chinese.
    pairs = [pair for pair in pairs if pair[0] not in "aAI" and not is_unspaced(pair[0])]
    if not flow.knows:
        return
    joined = list(compress(pairs, flow.knows(list(map("".join, pairs)))))
    uses, joins = (Counter(letter for letter, _ in some) for some in (pairs, joined))
    broken = [pair for pair in joined if 2 * joins[pair[0]] > uses[pair[0]]]
    if len(broken) >= max(FEWEST_BROKEN, BROKEN_SHARE * len(words)):
        flow.omissions.remark(
            f"warning: {flow.source}: this PDF file's own text has spaces inside words, as in "
            f"{quoted(' '.join(broken[0]))}; get a better copy, or run OCR on it"
        )


def _steps(lines: list["Line"], height: float) -> list[float]:
    """From each line of about this height down to the next."""
    steps = (a.bottom - b.bottom for a, b in pairwise(lines) if _is_same_type(a.height, height))
    return [step for step in steps if step > height / 2]


def _is_same_type(height: float, other: float) -> bool:
    return min(height, other) >= SMALLER * max(height, other)


def _body_and_notes(lines: list["Line"], usual_height: float) -> tuple[list["Line"], list["Line"]]:
    """Notes are small type with no text under it, and lines that run across the others."""
    turns = usual_turns(lines)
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
    if not above.endswith(HYPHENS) or not above[-2:-1].isalpha():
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
