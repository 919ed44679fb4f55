"""The lines of a PDF file's page, with their places, by PDFium."""

import ctypes
import math
import re
from collections import Counter
from typing import Any, NamedTuple

import pypdfium2.raw as pdfium

from hmmtag.corpus.documents.pdf_letters import Letter, text_of

SOFT_HYPHENS = "\x02\ufffe"  # PDFium's marks for a hyphen at the end of a line
LINE = re.compile(r"[^\s\0](?:[^\r\n\x02\ufffe]*[^\s\0\x02\ufffe])?[\x02\ufffe]?")
MAY_BE_MARK = re.compile(r"(?<=[^\s\d])\d{1,3}(?!\d)|^\d{1,3}(?!\d)")
UNPRINTABLE = re.compile(r"[\0-\x08\ufffd]")
SMALLER = 0.92  # the type of a footnote or of its mark, against the text's
RAISED = "\x0e"  # stands on both sides of a small number


class Line(NamedTuple):
    """Its measures are in points, as if the page were turned to make the line upright."""

    text: str
    left: float
    right: float
    bottom: float  # its baseline, from the foot of the page
    height: float  # the size of its type
    turns: int  # quarters of a circle, by which it is rotated
    depth: float = 0  # its distance from the page's top or foot, as a share of the page's height
    tops_slide: bool = False  # it is in the upper half of a page that is wider than it is high


def lines_of(page: Any) -> list[Line]:
    """PDFium finds lines only in text that looks upright, so the page is turned until most does."""
    text_page = page.get_textpage()
    count = text_page.count_chars()
    samples = Counter(_turns(text_page, place) for place in range(0, count, count // 30 + 1))
    usual = samples.most_common(1)[0][0] if samples else 0
    if page.get_rotation() != -90 * usual % 360:
        page.set_rotation(-90 * usual % 360)
        text_page = page.get_textpage()
    # One item for each of PDFium's characters, so that places in the text are places there.
    codes = (pdfium.FPDFText_GetUnicode(text_page, at) for at in range(text_page.count_chars()))
    text = "".join([chr(min(code, 0x10FFFF)) for code in codes])

    lines: list[Line] = []
    for found in LINE.finditer(text):
        line = _line(text_page, found)
        if lines and _is_level(lines[-1], line):  # PDFium breaks a line round a raised mark
            before = lines.pop()
            longer = max(before, line, key=lambda one: len(one.text))
            first, second = (_if_mark(one, longer) for one in (before, line))
            line = longer._replace(text=f"{first} {second}", left=before.left, right=line.right)
        if line.text:
            lines.append(line)
    box = page.get_bbox()
    return [_placed(line, box) for line in lines]


def _placed(line: Line, page_box: tuple[float, float, float, float]) -> Line:
    near, far = (complex(*corner) * 1j**line.turns for corner in (page_box[:2], page_box[2:]))
    width, height = abs((far - near).real), abs((far - near).imag) or 1
    depth = min(abs(line.bottom - near.imag), abs(line.bottom - far.imag)) / height
    return line._replace(
        depth=depth, tops_slide=width > height and line.bottom > (near + far).imag / 2
    )


def _turns(text_page: Any, place: int) -> int:
    """Clockwise."""
    return round(max(float(pdfium.FPDFText_GetCharAngle(text_page, place)), 0) / (math.pi / 2)) % 4


def _line(text_page: Any, found: re.Match[str]) -> Line:
    words, start = found[0], found.start()
    turns = _turns(text_page, start)

    def size(place: int) -> float:
        """Of the type. A character's box would depend on its shape in some fonts."""
        matrix = pdfium.FS_MATRIX()
        pdfium.FPDFText_GetMatrix(text_page, start + place, ctypes.byref(matrix))
        scale = math.hypot(matrix.c, matrix.d)
        return abs(float(pdfium.FPDFText_GetFontSize(text_page, start + place))) * scale

    def origin(place: int) -> complex:
        """Where the character stands on the baseline, once the line is upright."""
        x, y = ctypes.c_double(), ctypes.c_double()
        pdfium.FPDFText_GetCharOrigin(text_page, start + place, ctypes.byref(x), ctypes.byref(y))
        return complex(x.value, y.value) * 1j**turns

    # PDFium makes up spaces, and gives them no size.
    letters = [place for place, letter in enumerate(words) if not letter.isspace()]
    typical = sorted((letters[len(letters) * part // 4] for part in (1, 2, 3)), key=size)[1]
    bottom, height = origin(typical).imag, size(typical)
    left, right = origin(0).real, origin(len(words) - 1).real + height / 2
    texts = list(words)
    for mark in MAY_BE_MARK.finditer(words):
        if size(mark.start()) < SMALLER * height:
            texts[mark.start()] = RAISED + texts[mark.start()]
            texts[mark.end() - 1] += RAISED
    box, turn = pdfium.FS_RECTF(), 1j**turns

    def letter(place: int) -> Letter:
        if turns % 2:  # older versions of PDFium give wrong boxes for sideways text
            return Letter(texts[place], 0, 0, words[place - 1].isspace())
        pdfium.FPDFText_GetLooseCharBox(text_page.raw, start + place, box)
        edges = (
            (complex(box.left, box.bottom) * turn).real,
            (complex(box.right, box.top) * turn).real,
        )
        return Letter(texts[place], min(edges), max(edges), words[place - 1].isspace())

    words = text_of(list(map(letter, letters)), height)
    words = words[:-1] + "-" if words[-1] in SOFT_HYPHENS else words
    # A letter outside the BMP may come as the two halves that UTF-16 gives it.
    words = words.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return Line(UNPRINTABLE.sub(" ", words).strip(), left, right, bottom, height, turns)


def _if_mark(part: Line, whole: Line) -> str:
    is_mark = part.text.isdigit() and part.height < SMALLER * whole.height
    return f"{RAISED}{part.text}{RAISED}" if is_mark else part.text


def _is_level(first: Line, second: Line) -> bool:
    top = min(first.bottom + first.height, second.bottom + second.height)
    overlap = top - max(first.bottom, second.bottom)
    is_after = second.right > first.right and first.turns == second.turns
    return is_after and overlap > min(first.height, second.height) / 2
