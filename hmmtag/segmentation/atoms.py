"""Cut a run of non-space characters into atoms, by pattern alone and in any script.

The pattern runs on a same-length copy of the text in which each non-ASCII character is replaced
by a symbol for its class. Every repeat is possessive or bounded, so time is linear.
"""

import re
import unicodedata
from functools import cache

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


class _Classes(dict[int, str]):
    def __init__(self, caseless: str) -> None:
        self._caseless = caseless  # the symbol for a letter of a script that has no case

    def __missing__(self, code: int) -> str:
        character = chr(code)
        category = unicodedata.category(character)
        if character in "’ʼ":
            symbol = "'"
        elif character == "．":  # the full-width point of "３．５"
            symbol = "."
        elif character.isascii():
            symbol = character
        elif character == "\u200d":
            symbol = JOINER
        elif (
            category[0] == "M" or category == "Cf" or 0x1F3FB <= code <= 0x1F3FF or character in "ﾞﾟ"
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


# By whether each such letter is to be an atom.
CLASSES = {False: _Classes("x"), True: _Classes(CASELESS)}


@cache
def atom_pattern(joiners: str) -> re.Pattern[str]:
    """`joiners` are the characters that stay inside a word, as the hyphen does in French."""
    letters = rf"[^\W_]++(?:[{MARK}{JOINER}]++|_?[^\W_]++)*+"
    inside = rf"(?:[{re.escape(joiners)}](?:{letters}))*+" if joiners else ""
    marks = rf"[{MARK}{JOINER}]*+"
    return re.compile(
        rf"""
          [A-Za-z]++(?=[,;!?)"]|$) | [,)"]$                    # the commonest atoms, for speed
        | (?:(?:https?|ftp)://|www\.|mailto:)                 # a URL, less closing punctuation
            (?:[^.,;:!?'"()\[\]<>»”{CASELESS}\u3000-\u303f\uff00-\uff20]++|\([^()]{{0,80}}+\)|[.,;:!?']{{1,3}}+(?=[\w/\#%&=]))++
        | \w[\w.+-]{{0,63}}+@\w[\w-]*+(?:\.\w[\w-]*+)*+        # an e-mail address
        | (?:\w[\w-]{{0,40}}+\.){{1,5}}                        # a domain or a file name
            (?:{ENDINGS}|(?<=co\.)uk)\b
            (?:/[\w/%=&?-]*+)?
        | (?:[A-Za-z]\.){{2,12}}+(?![A-Za-z])                  # U.S.A.
        | (?=[A-Z][a-z]{{0,3}}\.[A-Z])(?:[A-Z][a-z]?\.|[A-Z][a-z]{{2,3}}\.(?![A-Z][a-z])){{2,4}}+
            (?![A-Za-z])                                     # Ph.D.
        | [vV]?\d++(?:\.\d++){{2,}}+(?:[a-z]++\d++)? | [vV]\d++\.\d++   # a version
        | \d++(?=(?:{UNITS})\b)                                # the number before a unit
        | (?<![\w.)\]"'”])\.\d++                               # .5
        | (?:\d{{1,3}}-)?\d{{3}}-\d{{4}}\b | \d{{3}}-\d{{3}}-\d{{4}}\b | \d{{4}}-\d\d-\d\d\b
        | \d++(?:[.,:/]\d++)++(?:'[A-Za-z]++)?               # a number, time or date
        | [@\#](?=\w{{0,20}}?[A-Za-z])\w[\w{MARK}]*+(?:-\d++)?          # a handle or a hashtag
        | (?:{letters}){inside}
        | {EMOTICON}
        | {FLAG}{FLAG} | {EMOJI}(?:{MARK}|{JOINER}{EMOJI}?)*+
        | [.!?]++{marks} | ([-*=_+~<>\#$`'/])\1*+{marks} | .{marks}
        """,
        re.VERBOSE | re.DOTALL,
    )


def atoms(chunk: str, joiners: str, by_character: bool = False) -> list[str]:
    classes = chunk if chunk.isascii() else chunk.translate(CLASSES[by_character])
    found = atom_pattern(joiners).finditer(classes)
    return [chunk[match.start() : match.end()] for match in found]
