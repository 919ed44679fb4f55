"""Changes to a treebank's text, made before a bundled model is trained on it.

Each takes the sentences of one CoNLL-U file, and whether that is from the model's first treebank.
"""

import random
import re
from collections.abc import Callable, Iterator

from hmmtag.training.unlabelled import PRIVATE

FORM, LEMMA, UPOS, XPOS = 1, 2, 3, 4
PENN_COLON = re.compile(r";|-+|[–—…]|\.\.+")
# These parts of an address say nothing of its owner.
COMMON_PARTS = re.compile(r"(https?|www|mailto|\b(?:com|org|net|edu|gov|html?|doc|xls|pdf)\b)")
Correction = Callable[[list[str], bool], list[str]]


def _rows(sentence: str) -> Iterator[list[str]]:
    return (line.split("\t") for line in sentence.split("\n"))


def _for_each_word(change: Callable[[list[str]], None]) -> Correction:
    """Makes a correction from a function that changes one word's row in place."""

    def correct(sentences: list[str], is_first: bool) -> list[str]:
        corrected = []
        for sentence in sentences:
            rows = list(_rows(sentence))
            for row in rows:
                if row[0].isdigit():
                    change(row)
            corrected.append("\n".join(map("\t".join, rows)))
        return corrected

    return correct


@_for_each_word
def use_penn_punctuation(row: list[str]) -> None:
    """EWT tags semicolons, dashes and ellipses as commas. The Penn Treebank tags them as colons."""
    if PENN_COLON.fullmatch(row[FORM]) and row[XPOS] in (",", "."):
        row[XPOS] = ":"


@_for_each_word
def keep_capitals_of_names(row: list[str]) -> None:
    if row[UPOS] == "PROPN" and row[LEMMA] == row[FORM].lower():
        row[LEMMA] = row[FORM]


@_for_each_word
def drop_dollar_from_lemmas(row: list[str]) -> None:
    row[LEMMA] = row[LEMMA].removeprefix("$") or "$"


@_for_each_word
def join_compound_lemmas(row: list[str]) -> None:
    if "_" not in row[FORM]:
        row[LEMMA] = row[LEMMA].replace("_", "") or "_"


@_for_each_word
def _drop_xpos(row: list[str]) -> None:
    row[XPOS] = "_"


def keep_xpos_of_first_treebank(sentences: list[str], is_first: bool) -> list[str]:
    """For treebanks whose own tag sets differ."""
    return sentences if is_first else _drop_xpos(sentences, is_first)


def add_simplified_copies(sentences: list[str], is_first: bool) -> list[str]:
    """Each copy follows its sentence, so that the two stay together when data is held out."""
    from opencc import OpenCC

    convert = OpenCC("t2s").convert
    copies = []
    for sentence in sentences:
        cells = (
            [cell if cell.isascii() else convert(cell) for cell in row] for row in _rows(sentence)
        )
        copies += [sentence, "\n".join(map("\t".join, cells))]
    return copies


def mask_addresses(sentences: list[str], is_first: bool) -> list[str]:
    """Addresses, URLs and telephone numbers keep their shape, for the guesser to learn from."""
    masked = []
    for sentence in sentences:
        cells = {cell for row in _rows(sentence) if len(row) > LEMMA for cell in row[FORM:UPOS]}
        for private in sorted(filter(PRIVATE.search, cells), key=lambda one: (-len(one), one)):
            sentence = sentence.replace(private, _mask(private))
        masked.append(sentence)
    return masked


def _mask(word: str) -> str:
    """With each letter made x, y or z, and each digit 0 or 1."""
    choose = random.Random(word.lower()).choice

    def disguise(character: str) -> str:
        if character.isalpha():
            return choose("XYZ" if character.isupper() else "xyz")
        return choose("01") if character.isdigit() else character

    parts = COMMON_PARTS.split(word)
    parts[::2] = ["".join(map(disguise, part)) for part in parts[::2]]
    return "".join(parts)
