"""A colour for each tag, the same on a page and at a terminal."""

import zlib

from hmmtag.corpus.batch import Strings
from hmmtag.corpus.glosses import class_of

# In degrees round the OKLCH circle. Related classes have neighbouring hues, and None is grey.
HUES = {
    "NOUN": 255, "PROPN": 295, "PRON": 220, "DET": 195, "NUM": 170, "ADJ": 145, "ADV": 110,
    "PART": 90, "ADP": 70, "VERB": 25, "AUX": 355, "INTJ": 45, "CCONJ": 325, "SCONJ": 310,
    "PUNCT": None, "SYM": None, "X": None,
}  # fmt: skip
TERMINAL_HUES = {31: 20, 33: 90, 32: 150, 36: 205, 34: 260, 35: 315}  # by their ANSI codes
FAINT = 2
# Escapes in users' text are spelled out at a terminal. Ours pass by starting with a NUL, which
# input never holds, until `with_escapes`.
MARKER = r"\0\[[0-9]+m"


def hue_of(tag: str) -> int | None:
    """Tags of any other set share a hue if they start alike, as STTS's VVFIN and VVINF do."""
    tag = class_of(tag)
    if tag in HUES or not tag[:1].isalpha():
        return HUES.get(tag)
    return zlib.crc32(tag[:2].encode(errors="replace")) % 360


def coloured(tags: Strings) -> Strings:
    def marked(tag: str) -> str:
        hue, code = hue_of(tag), FAINT
        if hue is not None:
            code = min(
                TERMINAL_HUES, key=lambda code: abs((TERMINAL_HUES[code] - hue + 180) % 360 - 180)
            )
        return f"\0[{code}m{tag}\0[0m"

    return tags._replace(values=list(map(marked, tags.values)))


def with_escapes(text: bytes) -> bytes:
    return text.replace(b"\0[", b"\x1b[")
