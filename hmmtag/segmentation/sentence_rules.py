"""Rules for where sentences end, as a pattern over the classes of tokens.

Each token becomes two characters: its class, and the gap after it, which is "+" where no space
follows. So `He left. "Go!"` becomes `O l+. "+O+.+"`. The classes are:

    l  a word in lower case        .  a full stop, "!" or "?"     (  an opening bracket or quote
    m  a lone letter, or "ii"      e  an ellipsis                 )  a closing one
    C  any other word              F  a full-width stop           "  a quote that may be either
    O  a word that mostly opens    ,  a comma or semicolon        >  the guillemet »
       a sentence, such as "The"   :  a colon                     [  and ], as themselves
    9  a number                    -  a dash
    A  an abbreviation or initial  E  an emoji or emoticon
    N  one like "No." or "in."     *  any other symbol
"""

import re
import unicodedata

import numpy as np

from hmmtag.arrays import Array
from hmmtag.segmentation.atoms import EMOTICON
from hmmtag.segmentation.tokens import SPACE, Tokens
from hmmtag.segmentation.vocabulary import Vocabulary

MARKS = {
    ".": ".!?।॥؟۔։።", "e": "…", "F": "。！？", ",": ",;،、，；", ":": ":：", "-": "-–—",
    "(": "({‘„`¿¡（「『《", ")": ")}”’）」』》", '"': "\"'“«*", ">": "»", "[": "[", "]": "]",
}  # fmt: skip
CLASS_OF_MARK = {mark: name for name, marks in MARKS.items() for mark in marks}
COMMON, RARE = 1 / 3000, 1 / 20_000  # of the corpus's tokens
SHORT = 5  # letters, at most, in an abbreviation that no list has

# What stays with the sentence after its stop: closing marks, emoji, and citations such as [1].
TAIL = r"""(?:
    \+[.eF)">\]E] | [ ][.)E] | [ ]>(?!\+[lmCO]) | [ ]"(?=[ ][.,-]|\n)
    | [+ ]\[ (?:\+[9me,-]){1,9} \+\] )"""
# Each rule starts at a stop, and ends after the gap that it decides.
RULES = re.compile(
    rf"""[.eFAEN] (?:
      (?:(?<=\n[9m]\+\.) | (?<=\.[ ]9\+\.)) [ ] (?P<marker>)  # a list's marker stays with its item
    | (?P<end_unless_abbreviation> (?<=[lmC]\+\.) [ ] (?=[lm9]) )
    | (?P<end>
          (?<=F) {TAIL}*+ [+ ] (?![,:])
        | (?<=\.)(?<!9\+\.) [ ] (?=[lm])
        | (?<=[.e]) (?:{TAIL} | (?<=[lC]\+\.)\+9)*+ [ ] (?![lm,:\]])
        | (?<=\.) {TAIL}*+ (?:(?<=l\+\.)|(?<=[E\]])) \+ (?=O)   # "won.The"
        | (?<=[AE]) {TAIL}*+ [ ] (?=(?:[("]\+)?O)
        | (?<=N) [ ] (?=[CO]) )
    | {TAIL}++ )
    """.encode(),
    re.VERBOSE,
)
# A symbol, number, initial or label such as "Ann:" that opens a line stays with what follows it.
OPENING = re.compile(rb"\n(?:[*Ee9A]|[CO]\+:)[ ]")
NO_END, MAY_END, END = range(3)


def _pairs(*allowed: tuple[str, str]) -> Array:
    table = np.zeros((128, 128), np.uint8)
    for before, after in allowed:
        table[np.ix_(list(before.encode()), list(after.encode()))] = MAY_END
    return table.ravel()


# By the classes on either side of a space: where training may find ends that the rules do not.
UNDECIDED = _pairs(
    ('.eFANE:-()">[]*', 'lmCO9ANE-("[*'),
    ("lmO9,", 'CO9AN-("[*'),
    ("C", 'O9-("[*'),  # but not inside a name
)


class SentenceRules:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary

    def __call__(self, tokens: Tokens) -> Array:
        """(tokens - 1,) NO_END, MAY_END or END, for each gap but a break."""
        (values, codes), classes = tokens.words, tokens.classes
        pair = classes[:-1] * np.intp(128) + classes[1:]
        verdicts: Array = UNDECIDED.take(pair) * (tokens.gap[:-1] == SPACE)
        text = bytearray(b"\n" * (2 * len(codes) + 1))
        text[1::2], text[2::2] = classes.data, tokens.gap.data

        decided = verdicts.data
        for found in RULES.finditer(text):
            first, last, rule = found.start() // 2, found.end() // 2 - 1, found.lastgroup
            for inside in range(first, last):
                decided[inside] = NO_END
            if rule == "end":
                decided[last] = END
            elif rule == "marker":
                decided[last] = NO_END
            elif rule == "end_unless_abbreviation":
                word = values[codes[first - 1]]
                decided[last] = MAY_END if len(word) <= SHORT and self._is_rare(word) else END
        for found in OPENING.finditer(text):
            decided[found.end() // 2 - 1] = NO_END
        return verdicts

    def class_of(self, token: str) -> str:
        first = token[0]
        if token[-1] == "." and first.isalpha():
            return "N" if self._is_common(token[:-1]) else "A"
        if first.islower():
            return "m" if len(token) == 1 or not token.strip("ivx") else "l"
        if first.isalpha():
            if len(token) > 1 and not token.strip("IVX"):
                return "9"
            return "O" if token.capitalize() in self._vocabulary.openers else "C"
        if first.isdigit() or (token[1:2].isdigit() and first == "."):
            return "A" if token[-1] == "." else "9"  # the first is an ordinal that was kept whole
        if re.fullmatch(EMOTICON, token) or unicodedata.category(first) == "So":
            return "E"
        if token.startswith("..") and not token.strip("."):
            return "e"
        return "l" if token[-1].isalpha() else CLASS_OF_MARK.get(first, "*")

    def _is_common(self, stem: str) -> bool:
        uses = self._vocabulary.uses(stem.lower())
        return len(stem) > 1 and uses > max(COMMON * self._vocabulary.size, 1)

    def _is_rare(self, word: str) -> bool:
        """A small corpus shows no word to be."""
        return self._vocabulary.count(word) + 1 < min(RARE * self._vocabulary.size, 3)
