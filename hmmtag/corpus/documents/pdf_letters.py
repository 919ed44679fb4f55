"""Mend a line of a PDF file by where its letters stand: lost spaces, and accents drawn apart."""

import unicodedata
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from hmmtag.writing_systems import is_unspaced

# Each accent that can stand alone, with the mark that puts it on a letter.
ACCENTS = dict(
    zip(
        "`´^ˆ~˜¯˘˙¨˚˝ˇ¸˛",
        "\u0300\u0301\u0302\u0302\u0303\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328",
    )
)
DOTLESS = {"ı": "i", "ȷ": "j"}
NARROWEST_SPACE = 0.12  # of the size of the type, beyond the line's usual gap between letters


class Letter(NamedTuple):
    text: str
    left: float
    right: float
    follows_space: bool


def text_of(letters: list[Letter], height: float) -> str:
    """`height` is the size of the type."""
    letters = _with_accents_on(letters, height)
    gaps = [this.left - last.right for last, this in pairwise(letters)]
    # Spaced-out type has a wide gap after every letter.
    usual = median([gap for gap, one in zip(gaps, letters[1:]) if not one.follows_space] or [0])
    wide = max(usual, 0) + NARROWEST_SPACE * height
    parts = [letter.text for letter in letters[:1]]
    for last, this, gap in zip(letters, letters[1:], gaps):
        is_lost = gap > wide and _may_part(last.text[-1], this.text[0])
        parts.append(" " * (this.follows_space or is_lost) + this.text)
    return "".join(parts)


def _may_part(last: str, this: str) -> bool:
    """Room is also left round brackets and signs, and between the characters of Chinese."""
    closes_word = last.isalnum() or last in ".,;:!?)]"
    return closes_word and this.isalnum() and not (is_unspaced(last) or is_unspaced(this))


def _with_accents_on(letters: list[Letter], height: float) -> list[Letter]:
    letters = letters.copy()
    for place in reversed(range(len(letters))):
        if (accent := letters[place]).text not in ACCENTS:
            continue
        middle = (accent.left + accent.right) / 2
        under = (at for at, one in enumerate(letters) if one.left < middle < one.right)
        base = next((at for at in under if at != place and letters[at].text.isalpha()), None)
        if base is None:
            continue
        bare = DOTLESS.get(letters[base].text, letters[base].text)
        accented = unicodedata.normalize("NFC", bare + ACCENTS[accent.text])
        letters[base] = letters[base]._replace(text=accented)
        del letters[place]
        # The step to the accent and back is often taken for a space.
        if 0 < place < len(letters):
            gap = letters[place].left - letters[place - 1].right
            letters[place] = letters[place]._replace(follows_space=gap > NARROWEST_SPACE * height)
    return letters
