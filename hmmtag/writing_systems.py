"""Facts about the world's scripts: letters, marks, sentence stops, letter case and spaces.

Python's `isalpha` and `\\w` leave out combining marks, which in Hindi, Tamil or Thai are most of
the vowels. Here a mark counts as a letter, so those two serve elsewhere only as shortcuts.
"""

import re
import unicodedata
from functools import cache
from itertools import groupby

# Latin's, then those of Devanagari, Arabic, Urdu, Armenian and Ethiopic. A space follows these.
SPACED_STOPS = ".!?।॥؟۔։።"
FULL_WIDTH_STOPS = "。！？｡"
STOPS = tuple(SPACED_STOPS + FULL_WIDTH_STOPS)

# Each range is its first and last character. Those of Chinese and Japanese have their radicals,
# punctuation, kana and characters, and the forms in full and half width.
CHINESE_AND_JAPANESE = (
    ("\u2e80", "\u9fff"), ("\uf900", "\ufaff"), ("\uff01", "\uff9f"), ("\U00020000", "\U0003ffff"),
)  # fmt: skip
HANGUL = ("\uac00", "\ud7a3")
FIRST_HAN = "\u3400"
# Thai and Lao, Burmese, and Khmer also set no spaces between words.
UNSPACED = (("\u0e00", "\u0eff"), ("\u1000", "\u109f"), ("\u1780", "\u17ff"), *CHINESE_AND_JAPANESE)
# Unicode has marks in these stretches alone, and searching the rest would slow every start.
WITH_MARKS = (
    range(0x300, 0x3100), range(0xA600, 0xAC00), range(0xFB00, 0xFE30), range(0x10100, 0x12000),
    range(0x13400, 0x13500), range(0x16100, 0x17000), range(0x1BC00, 0x1BD00),
    range(0x1CF00, 0x1EA00), range(0xE0100, 0xE01F0),
)  # fmt: skip
# Letters that are no plain letter with an accent, or that are also typed as two letters.
TYPED_AS = {
    "ä": ("a", "ae"), "ö": ("o", "oe"), "ü": ("u", "ue"), "å": ("a", "aa"), "ø": ("o", "oe"),
    "æ": ("ae",), "œ": ("oe",), "ß": ("ss",), "ł": ("l",), "đ": ("d",), "ı": ("i",),
}  # fmt: skip
# These have keys of their own, so people who leave out accents may still type them.
KEYBOARD_LETTERS = "ñçßłđøæœı"


def typed_forms(letter: str) -> tuple[str, ...]:
    """How a small Latin or Greek letter is typed without its accent, the plainest way first."""
    parts = unicodedata.normalize("NFD", letter)
    has_accent = len(parts) > 1 and parts[0].isalpha() and parts[0] < "\u0400"
    return TYPED_AS.get(letter) or (parts[0],) * has_accent


def is_mark(character: str) -> bool:
    """An accent, a vowel sign, or anything else that combines with the letter before it."""
    return unicodedata.category(character)[0] == "M"


def is_letters(text: str) -> bool:
    """As `isalpha`, but marks count too."""
    if text.isalpha() or text.isascii():
        return text.isalpha()
    return all(character.isalpha() or is_mark(character) for character in text)


def is_letters_or_digits(text: str) -> bool:
    """As `isalnum`, but marks count too."""
    if text.isalnum() or text.isascii():
        return text.isalnum()
    return all(character.isalnum() or is_mark(character) for character in text)


def has_case(text: str) -> bool:
    """Whether any of its letters is of a script that capitalises words. Georgian does not."""
    return text.lower() != text.title()


def is_chinese_or_japanese(character: str) -> bool:
    return any(first <= character <= last for first, last in CHINESE_AND_JAPANESE)


def is_syllable(character: str) -> bool:
    """Whether one character stands for a whole syllable, as in Chinese, Japanese and Korean."""
    return is_chinese_or_japanese(character) or HANGUL[0] <= character <= HANGUL[1]


def is_unspaced(character: str) -> bool:
    """Whether it is of a script that sets no spaces between words."""
    return character >= UNSPACED[0][0] and any(a <= character <= b for a, b in UNSPACED)


@cache
def pattern(text: str) -> re.Pattern[str]:
    r"""Compile a pattern in which \p{L} is a letter or mark, and \p{CJ} is Chinese or Japanese.

    Such wide classes are slow to compile, so a pattern is kept as text until it is needed.
    """
    text = text.replace(r"\p{CJ}", f"[{''.join(map('-'.join, CHINESE_AND_JAPANESE))}]")
    return re.compile(text.replace(r"\p{L}", _letter_class()) if r"\p{L}" in text else text)


@cache
def _letter_class() -> str:
    marks = []
    for codes in WITH_MARKS:
        runs = (list(run) for are_marks, run in groupby(map(chr, codes), is_mark) if are_marks)
        marks += [f"{run[0]}-{run[-1]}" for run in runs]
    # The look-ahead spares ASCII the long list of marks.
    return rf"(?:[^\W\d_]|(?![\0-\x7f])[{''.join(marks)}])"


def width(text: str) -> int:
    """In terminal cells."""
    if text.isascii():
        return len(text)
    spacing = (c for c in text if unicodedata.category(c) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in spacing)
