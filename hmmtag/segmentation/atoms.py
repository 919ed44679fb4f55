"""Cut a run of non-space characters into atoms, by pattern alone and in any script.

The pattern runs on a same-length copy of the text in which each non-ASCII character is replaced
by a symbol for its class. Every repeat is possessive or bounded, so time is linear.
"""

import re
import unicodedata
from functools import cache

from hmmtag.writing_systems import is_mark

MARK, EMOJI, FLAG, JOINER, CASELESS = "\ue000\ue001\ue002\ue003\ue004"
ENDINGS = (
    "com|org|net|edu|gov|io|html?|docx?|xlsx?|pptx?|pdf|txt|csv|json|xml|zip|exe|js|py"
    "|jpe?g|gif|png"
)
UNITS = (
    "[kcmn]?m|[km]?g|m[lLs]|lbs?|oz|ft|mph|kph|mins?|hrs?|[ap]m|[AP]M|[kKMGT][Bb]|[kMG]?Hz|[kM]Wh?"
)
EMOTICON = (
    r"(?:[:;=]'?-?(?:\)++|\(++|[DPpOo*|]|(?<=-)/)|<3++|\^_*+\^|-_++-|(?<!\S)[:=]/(?!\S))(?!\w)"
)


class _CharacterClasses(dict[int, str]):
    def __init__(self, caseless: str) -> None:
        self._caseless = caseless  # the symbol for a letter of a script that has no case

    def __missing__(self, code: int) -> str:
        character = chr(code)
        category = unicodedata.category(character)
        if character in "’ʼ´":
            symbol = "'"
        elif character == "．":  # the full-width point of "３．５"
            symbol = "."
        elif character.isascii():
            symbol = character
        elif character == "\u200d":
            symbol = JOINER
        elif (
            is_mark(character) or category == "Cf" or 0x1F3FB <= code <= 0x1F3FF or character in "ﾞﾟ"
        ):
            symbol = MARK  # with skin tones, soft hyphens, and the voicing marks of half-width kana
        elif 0x1F1E6 <= code <= 0x1F1FF:
            symbol = FLAG
        elif category == "So" or 0x1F000 <= code <= 0x1FAFF:
            symbol = EMOJI
        elif category in ("Lo", "Lm"):
            symbol = self._caseless
        elif category[0] == "L" or category in ("Co", "Cn"):
            symbol = "X" if category == "Lu" else "x"
        else:
            symbol = "0" if category == "Nd" else character
        self[code] = symbol
        return symbol


# Two tables for `str.translate`. With the one under True, each caseless letter is an atom alone.
CLASSES = {False: _CharacterClasses("x"), True: _CharacterClasses(CASELESS)}


# The kinds of atom. Each is a piece of a verbose pattern, in which spaces mean nothing.
MARKS = rf"[{MARK}{JOINER}]*+"
LETTERS = rf"(?: [^\W_]++ | {MARK} ) (?: [{MARK}{JOINER}]++ | _?[^\W_]++ )*+"
# Most atoms are these, and trying them first spares the work of trying all the rest.
COMMONEST = r"""[A-Za-z]++ (?=[,;!?)"]|$) | [,)"]$"""
# A URL may hold brackets in pairs, and other punctuation if more of the URL follows it.
URL_CHARACTERS = rf"""[^.,;:!?'"()\[\]<>»”{CASELESS}\u3000-\u303f\uff00-\uff20]++"""
BRACKETED, INNER_PUNCTUATION = r"\([^()]{0,80}+\)", r"[.,;:!?']{1,3}+ (?=[\w/\#%&=])"
URL_START = r"(?: (?:https?|ftp):// | www\. | mailto: )"
URL = rf"{URL_START} (?: {URL_CHARACTERS} | {BRACKETED} | {INNER_PUNCTUATION} )++"
EMAIL_ADDRESS = r"\w[\w.+-]{0,63}+ @ \w[\w-]*+ (?:\.\w[\w-]*+)*+"
DOMAIN_OR_FILE = rf"(?:\w[\w-]{{0,40}}+\.){{1,5}} (?:{ENDINGS}|(?<=co\.)uk)\b (?:/[\w/%=&?-]*+)?"
INITIALS = r"(?:[A-Za-z]\.){2,12}+ (?![A-Za-z])"  # U.S.A.
DEGREE_PART = r"[A-Z][a-z]?\. | [A-Z][a-z]{2,3}\. (?![A-Z][a-z])"
DEGREE = rf"(?=[A-Z][a-z]{{0,3}}\.[A-Z]) (?:{DEGREE_PART}){{2,4}}+ (?![A-Za-z])"  # Ph.D.
VERSION = r"[vV]?\d++ (?:\.\d++){2,}+ (?:[a-z]++\d++)? | [vV]\d++\.\d++"
NUMBER_BEFORE_UNIT = rf"\d++ (?=(?:{UNITS})\b)"
BARE_DECIMAL = r"""(?<![\w.)\]"'”]) \.\d++"""  # .5
TELEPHONE_NUMBER = r"(?:\d{1,3}-)? \d{3}-\d{4}\b | \d{3}-\d{3}-\d{4}\b"
ISO_DATE = r"\d{4}-\d\d-\d\d\b"
NUMBER_OR_TIME = r"\d++ (?:[.,:/]\d++)++ (?:'[A-Za-z]++)?"
SHORT_YEAR = r"(?<!\w) '\d\d s? (?![\w'.,:]\d|[\w'])"  # '98
AFTER_ELIDED_ARTICLE = rf"(?<!\w) '[a-z] - (?=[A-Z]) {LETTERS}"  # 's-Gravenhage
WITH_MIDDLE_DOTS = r"[A-Za-z]++ (?: ·[a-z]++ )++"  # étudiant·e·s
HANDLE_OR_HASHTAG = rf"[@\#] (?=\w{{0,20}}?[A-Za-z]) \w[\w{MARK}]*+ (?:-\d++)?"
PICTOGRAM = rf"{FLAG}{FLAG} | {EMOJI} (?:{MARK}|{JOINER}{EMOJI}?)*+"
RUN_OF_STOPS = rf"[.!?]++ {MARKS}"
REPEATED_SYMBOL = rf"([-*=_+~<>\#$`'/])\1*+ {MARKS}"
ANY_OTHER = rf". {MARKS}"


@cache
def atom_pattern(joiners: str) -> re.Pattern[str]:
    """`joiners` are the characters that stay inside a word, as the hyphen does in French."""
    word = LETTERS + (rf"(?: [{re.escape(joiners)}] {LETTERS} )*+" if joiners else "")
    kinds = [
        COMMONEST, URL, EMAIL_ADDRESS, DOMAIN_OR_FILE, INITIALS, DEGREE, VERSION,
        NUMBER_BEFORE_UNIT, BARE_DECIMAL, TELEPHONE_NUMBER, ISO_DATE, NUMBER_OR_TIME,
        SHORT_YEAR, AFTER_ELIDED_ARTICLE, WITH_MIDDLE_DOTS, HANDLE_OR_HASHTAG,
        word, EMOTICON, PICTOGRAM, RUN_OF_STOPS, REPEATED_SYMBOL, ANY_OTHER,
    ]  # fmt: skip
    return re.compile("|".join(kinds), re.VERBOSE | re.DOTALL)  # the first that matches wins


def atoms(chunk: str, joiners: str, by_character: bool = False) -> list[str]:
    classes = chunk if chunk.isascii() else chunk.translate(CLASSES[by_character])
    if "`" in classes:
        classes = re.sub(r"(?<=[A-Za-z])`(?=[A-Za-z])", "'", classes)
    found = atom_pattern(joiners).finditer(classes)
    return [chunk[match.start() : match.end()] for match in found]
