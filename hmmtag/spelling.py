"""The ways in which one word may be written. Every look-up goes by these rules.

They serve look-up alone: a word is always written out as it came.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path

# One mark in its different spellings. The first of each row falls back to the others, in order.
SAME_MARK = [
    ("“", "``", '"', "«"),
    ("„", "“", "``", '"'),
    ("«", "“", "``", '"'),
    ("”", "''", '"', "»"),
    ("»", "”", "''", '"'),
    ("``", '"', "“", "«"),
    ("''", '"', "”", "»"),
    ('"', "``", "“", "«"),
    ("‘", "`", "'"),
    ("`", "'", "‘"),
    ("…", "..."),
    ("...", "…"),
    ("—", "--", "–", "-"),
    ("–", "--", "-", "—"),
    ("--", "—", "–"),
]
PENN_BRACKETS = dict(zip("()[]{}", ("-LRB-", "-RRB-", "-LSB-", "-RSB-", "-LCB-", "-RCB-")))
OTHER_MARKS = (
    {first: others for first, *others in SAME_MARK}
    | {bracket: [name] for bracket, name in PENN_BRACKETS.items()}
    | {name: [bracket] for bracket, name in PENN_BRACKETS.items()}
)

LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)}
INVISIBLE = "\u00ad\u200b\u200e\u200f\u2060\ufeff"  # the soft hyphen, and characters of no width
TYPESETTING = LIGATURES | dict.fromkeys(map(ord, INVISIBLE), "") | {0xA0: " ", ord("ſ"): "s"}
STRESS_MARK = re.compile("(?i)(?<=[аеёиоуыэюяіїє])[\u0300\u0301]")
HALF_WIDTH = re.compile("[\uff61-\uff9f]+")  # Japanese kana and stops
NOT_PLAIN = re.compile(f"[\u0300\u0301\uff61-\uff9f{''.join(map(chr, TYPESETTING))}]")

TO_FULL_WIDTH = {code: code + 0xFEE0 for code in range(ord("!"), ord("~") + 1)}
FROM_FULL_WIDTH = {wide: narrow for narrow, wide in TO_FULL_WIDTH.items()}
FULL_WIDTH = re.compile("[！-～]")
# These have no other spelling. The gaps in the ranges are for "×", "ß", "÷" and "œ".
LATIN_LETTERS = re.compile("[-A-Za-zÀ-ÖØ-Þà-öø-ŒŔ-ž]+")
# Letters that people often type in a simpler way, each with that way.
SIMPLIFIED = {"ё": "е", "Ё": "Е", "ß": "ss", "œ": "oe"}
ACUTE = str.maketrans("áéíóúÁÉÍÓÚ", "aeiouAEIOU")
# Greek leaves out its accents in capitals.
GREEK_ACCENTS = dict(zip("άέήίόύώ", "αεηιουω"))
MAY_BE_SIMPLIFIED = re.compile("|".join([*SIMPLIFIED, *SIMPLIFIED.values()]))
GRAVE_AS_APOSTROPHE = re.compile(r"`(?=[^\W\d])|(?<=[^\W\d])`")
APOSTROPHE_ENDINGS = {"a'": "à", "e'": "èé", "i'": "ì", "o'": "ò", "u'": "ù", "in'": ["ing"]}
DROPPED_E = re.compile(r"[^\W\d_]{2,}+(?<=[b-df-hj-np-rt-z])'")
GENDER_MARK = re.compile(r"(?<=[^\W\d])[:*·](?=[^\W\d])")  # Lehrer:innen, étudiant·e·s
STRETCHED = re.compile(r"([^\W\dA-Z_])\1\1+")  # loooove
ROMAN_NUMERAL = re.compile("[ivxlc]{3,}.{0,3}")
MAY_BE_RESPELLED = re.compile(r"ss|oe|['`:*]|(.)\1\1")
LONGEST_IN_FULL_WIDTH = 4  # Japanese and Chinese corpora set marks, numbers and initials so
LONG_RUN_OF_MARKS = re.compile(r"([^\w\0-\x7f]{100,})")
LONGEST_WORD = 50  # a longer one is not tried with each of its letters changed


def composed(text: str) -> str:
    """With each accent and its letter as one character, where Unicode has one."""
    if unicodedata.is_normalized("NFC", text):
        return text
    # Sorting a run of accents takes quadratic time, so a run that no word has stays as it is.
    pieces = LONG_RUN_OF_MARKS.split(text)
    pieces[::2] = [unicodedata.normalize("NFC", piece) for piece in pieces[::2]]
    return "".join(pieces)


def plain(word: str) -> str:
    """Composed, with no ligature, long s, invisible character, stress mark or half-width kana."""
    if word.isascii():
        return word
    word = composed(word)
    if not NOT_PLAIN.search(word):
        return word
    bare = STRESS_MARK.sub("", word.translate(TYPESETTING))
    return HALF_WIDTH.sub(lambda kana: unicodedata.normalize("NFKC", kana[0]), bare) or word


def without_acute(word: str) -> str:
    """Without acute accents on its vowels, and as long as the word."""
    return word.translate(ACUTE)


def lowered(word: str) -> str:
    """In lower case, and as long as the word, which Turkish İ would otherwise not be."""
    return word.replace("İ", "i").lower()


def capitalised(word: str) -> str:
    return word[:1].upper() + word[1:]


def straightened(word: str) -> str:
    """With a straight apostrophe for each mark that people type in its place."""
    if "`" in word:
        word = GRAVE_AS_APOSTROPHE.sub("'", word)
    return word if word.isascii() else word.replace("’", "'").replace("ʼ", "'").replace("´", "'")


def folded(word: str) -> str:
    """In lower case with straight apostrophes, and as long as the word."""
    return straightened(lowered(word))


def loosely(word: str) -> str:
    """One form for all of a word's usual spellings and cases, for telling whether two are alike."""
    if word.isascii():
        return word.lower()
    word = folded(word)
    for letter, simpler in SIMPLIFIED.items():
        if letter in word:
            word = word.replace(letter, simpler)
    return word


def other_spellings(word: str) -> list[str]:
    """What else the word may be listed as, in the same letter case. The likeliest come first."""
    others = [] if word.isascii() else [composed(word), word := plain(word)]
    others += OTHER_MARKS.get(word, ())
    if "'" in (straight := straightened(word)):
        others += straight, straight.replace("'", "’"), *with_ending_restored(straight)
    if not word.isalpha() and (joined := GENDER_MARK.sub("", word)) != word:
        others.append(joined)
    if STRETCHED.search(word) and not ROMAN_NUMERAL.fullmatch(word):
        others += STRETCHED.sub(r"\1\1", word), STRETCHED.sub(r"\1", word)
    if word.isascii() and len(word) <= LONGEST_IN_FULL_WIDTH:
        others.append(word.translate(TO_FULL_WIDTH))
    elif not word.isascii() and FULL_WIDTH.search(word):
        others.append(word.translate(FROM_FULL_WIDTH))
    if MAY_BE_SIMPLIFIED.search(word):
        for letter, simpler in SIMPLIFIED.items():
            if letter in word:
                others.append(word.replace(letter, simpler))
        others += _with_one_restored(word, SIMPLIFIED)
    return others


def with_ending_restored(word: str) -> list[str]:
    """What a word may be if its last apostrophe stands for something: "perche'", "talkin'"."""
    for typed, endings in APOSTROPHE_ENDINGS.items() if word.endswith("'") else ():
        if word.lower().endswith(typed):
            stem = word[: -len(typed)]
            is_capital = word[len(stem)].isupper()
            return [stem + (ending.upper() if is_capital else ending) for ending in endings]
    # German leaves out a last e, as in "hab'". After an s, the apostrophe is a possessive's.
    return [word[:-1] + "e"] if DROPPED_E.fullmatch(word) else []


@cache
def simplified_han() -> dict[int, int]:
    """For `str.translate`: the simplified forms of traditional Chinese characters."""
    lines = (Path(__file__).parent / "data" / "simplified-han.txt").read_text("utf-8").splitlines()
    pairs = " ".join(line for line in lines if not line.startswith("#")).split()
    return {ord(pair[0]): ord(pair[1]) for pair in pairs}


def lower_cases(word: str) -> Iterator[str]:
    """What the word may be in lower case. Capitals hide a Turkish dotless i and a Greek accent."""
    lower = lowered(word)
    yield lower
    if "I" in word:
        yield lowered(word.replace("I", "ı"))
    if word.isupper() and not word.isascii():
        yield from _with_one_restored(lower, GREEK_ACCENTS)


def _with_one_restored(word: str, simplified: Mapping[str, str]) -> list[str]:
    """The word with one of the simpler letters changed back, in each possible place."""
    restored = []
    for letter, simpler in simplified.items() if len(word) <= LONGEST_WORD else ():
        place = word.find(simpler) if simpler in word else -1
        while place >= 0:
            restored.append(word[:place] + letter + word[place + len(simpler) :])
            place = word.find(simpler, place + 1)
    return restored


def find(index: Mapping[str, int], word: str) -> int:
    """The number of the word, or of another spelling of it; -1 if neither is in the index."""
    found = index.get(word, -1)
    if found >= 0 or has_one_spelling(word):
        return found
    for other in other_spellings(word):
        if other in index:
            return index[other]
    return -1


def find_in_lower_case(index: Mapping[str, int], word: str) -> int:
    """As `find`, for the word in lower case."""
    if word.isascii() and "I" not in word:
        return find(index, word.lower())
    for lower in lower_cases(word):
        if (found := find(index, lower)) >= 0:
            return found
    return -1


def has_one_spelling(word: str) -> bool:
    """A quick test that most words pass, which spares them the search for other spellings."""
    return (
        (word.isascii() or LATIN_LETTERS.fullmatch(word) is not None)
        and (len(word) > LONGEST_IN_FULL_WIDTH or (word.isalpha() and word[-1] >= "a"))
        and not MAY_BE_RESPELLED.search(word)
        and word[0:1] != "-"  # as Penn's names for brackets start
    )


def shared_length(word: str, other: str) -> int:
    """How many letters the two start with alike."""
    if word.startswith(other):
        return len(other)
    length = 0
    for ours, theirs in zip(word, other):
        if ours != theirs:
            break
        length += 1
    return length


def natural_order(name: str) -> list[tuple[int, str]]:
    """A key by which "s2" comes before "s10"."""
    return [(len(part) * part.isdecimal(), part) for part in re.split("([0-9]+)", name)]
