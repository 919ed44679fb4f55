"""Rules for where sentences end, as patterns over the classes of tokens.

Each token becomes two characters: its class, and the gap after it, which is "+" where no space
follows. So `He left. "Go!"` becomes `O l+. "+O+.+"`. The classes are:

    l  a word in lower case        .  a full stop, "!" or "?"     (  an opening bracket or quote
    m  a lone letter, or "ii"      e  an ellipsis                 )  a closing one
    C  any other word              F  a full-width stop           "  a quote that may be either
    O  a word that mostly opens    ,  a comma or semicolon        >  the guillemet »
       a sentence, such as "The"   :  a colon                     [  and ], as themselves
    9  a number                    -  a dash
    A  an abbreviation or initial  E  an emoji or emoticon
    N  one like "No." or "in."     *  any other symbol            _  a stop that is a sure end

Saved models have weights for these letters, so a class cannot be renamed or divided.
"""

import re
import unicodedata
from collections.abc import Iterator

import numpy as np

from hmmtag.arrays import Array, Ints
from hmmtag.segmentation.atoms import EMOTICON
from hmmtag.segmentation.tokens import BREAK, SPACE, Tokens
from hmmtag.segmentation.vocabulary import Vocabulary
from hmmtag.writing_systems import FULL_WIDTH_STOPS, SPACED_STOPS, is_letters

MARKS = {
    ".": SPACED_STOPS, "e": "…", "F": FULL_WIDTH_STOPS, ",": ",;،、，；", ":": ":：", "-": "-–—",
    "(": "({‘„`¿¡（「『《", ")": ")}”’）」』》", '"': "\"'“«*", ">": "»", "[": "[", "]": "]",
}  # fmt: skip
CLASS_OF_MARK = {mark: name for name, marks in MARKS.items() for mark in marks}
ABBREVIATION, NUMBER, OPENER, STOP = b"A9O."
# The verdicts on a gap. SPEAKER_FOLLOWS looks like an END, and is none.
NO_END, MAY_END, END, SPEAKER_FOLLOWS, SURE_END = range(5)
COMMON, RARE = 1 / 3000, 1 / 20_000  # a word's share of the corpus's tokens, for it to count so
SHORT = 5  # an abbreviation that is on no list has at most this many letters
MOSTLY_BARE = 4  # times as many uses without its stop as with it, for an abbreviation to be a word
TITLE_BRACKETS = {"《": "》", "〈": "〉", "『": "』", "【": "】"}
ASKING = ("?", "!", "？", "！", "…", "..")
LONGEST_TITLE = 30  # tokens

# What stays with a sentence after its stop.
CLOSER = r'\+[.eF)">\]E]'  # a closing mark, another stop or an emoji, with no space before it
SPACED_CLOSER = r'[ ][.)E] | [ ]>(?!\+[lmCO]) | [ ]"(?=[ ][.,-]|\n)'  # as French sets them
CITATION = r"[+ ]\[ (?:\+[9me,-]){1,9} \+\]"  # such as [1, 4]
TAIL = f"(?:{CLOSER} | {SPACED_CLOSER} | {CITATION})"

# As in "won. The". Half of all ends are like this, and nothing that is learned overrules them.
STOP_AND_OPENER = b"l+. O"

# Each rule below starts just after a stop or abbreviation, and ends after the gap that it decides.

# "1." at the start of a line, or just after a sentence, marks an item of a list.
LIST_MARKER = r"(?: (?<=\n[9m]\+\.) | (?<=\.[ ]9\+\.) ) [ ]"
# The next three are no ends after a question, an exclamation or speech that trails off.
# «Ты придёшь?» — спросила она.
DASH_AND_SPEAKER = rf"(?<=[.e]) {TAIL}*+ [ ] (?=-[ +]l)"
# "Ready?" Tom asked.
NAME_AND_VERB = r'(?<=\.) \+[)">] [ ] (?=(?:[CA][ ]){1,2}l(?:[ ]l)?\+[._,])'
# 「行くよ！」と母が言った。
QUOTE_RUNS_ON = r"(?<=F) \+\) \+ (?=C)"
# A word, its stop and then a small letter: either the word is an abbreviation or the writer is lax.
BEFORE_SMALL_LETTER = r"(?<=[lmC]\+\.) [ ] (?=[lm9])"
ENDS = [
    rf"(?<=F) {TAIL}*+ [+ ] (?![,:])",  # a full-width stop needs no space after it
    r"(?<=\.)(?<!9\+\.) [ ] (?=[lm])",  # before a small letter, if the stop is not a number's
    rf"(?<=[.e]) (?:{TAIL} | (?<=[lC]\+\.)\+9)*+ [ ] (?![lm,:\]])",  # the usual end, or "won.3 The"
    rf"(?<=\.) {TAIL}*+ (?:(?<=l\+\.)|(?<=[E\]])) \+ (?=O)",  # with the space left out: "won.The"
    rf'(?<=[AE]) {TAIL}*+ [ ] (?=(?:[("]\+)?O)',  # an abbreviation or emoji, and then an opener
    r"(?<=N) [ ] (?=[CO])",  # "He said no. Ann left."
]
RULES = re.compile(
    rf"""[.eFAEN] (?:
      (?P<no_end> {LIST_MARKER} )
    | (?P<end_unless_asking> {DASH_AND_SPEAKER} | {NAME_AND_VERB} | {QUOTE_RUNS_ON} )
    | (?P<end_unless_abbreviation> {BEFORE_SMALL_LETTER} )
    | (?P<end> {" | ".join(ENDS)} )
    | {TAIL}++ )
    """.encode(),
    re.VERBOSE,
)
# A symbol, number, initial or label such as "Ann:" that opens a line stays with what follows it.
LABEL, BRACKETED_MARKER = r"[CO]\+:", r"(?:[(\[]\+)?[9m]\+[)\]]"  # the second as "[1]" and "b)"
OPENING = re.compile(rf"\n(?:[*Ee9A]|{LABEL}|{BRACKETED_MARKER})[ ]".encode())


# Here the words on either side must decide: see `_after_abbreviation`.
ABBREVIATION_AND_CAPITAL = re.compile(rb"A(?<=[^\n].A) (?=[CO])")
# 他问：“你去哪儿？” Speech that follows a colon has had its speaker named.
COLON_AND_SPEECH = re.compile(rb':[+ ][("]\+(?:[^()"\n].){1,200}?F\+\)(?=[+ ][CO])')


def _pair_table(*allowed: tuple[str, str]) -> Array:
    """(128 * 128,) by the codes of two classes, MAY_END for the allowed pairs, and else NO_END."""
    table = np.zeros((128, 128), np.uint8)
    for before, after in allowed:
        table[np.ix_(list(before.encode()), list(after.encode()))] = MAY_END
    return table.ravel()


# By the classes on either side of a space: where training may find ends that the rules do not.
UNDECIDED = _pair_table(
    ('.eFANE:-()">[]*', 'lmCO9ANE-("[*'),
    ("lmO9,", 'CO9AN-("[*'),
    ("C", 'O9-("[*'),  # but not inside a name
)


class SentenceRules:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary

    def __call__(self, tokens: Tokens) -> Array:
        """(tokens - 1,) the verdict on each gap; NO_END at a break."""
        (values, codes), classes = tokens.words, tokens.classes
        pair = classes[:-1] * np.intp(128) + classes[1:]
        verdicts: Array = UNDECIDED.take(pair) * (tokens.gap[:-1] == SPACE)
        marks = np.full(2 * len(codes) + 1, BREAK, np.uint8)
        marks[1::2], marks[2::2] = classes, tokens.gap
        sure = _sure_ends(marks)
        verdicts[sure], marks[2 * sure + 1] = SURE_END, ord("_")  # so that no rule starts there
        text = marks.tobytes()

        decided = verdicts.data
        for found in RULES.finditer(text):
            first, last, rule = found.start() // 2, found.end() // 2 - 1, found.lastgroup
            for inside in range(first, last):
                decided[inside] = NO_END
            if rule == "end":
                decided[last] = END
            elif rule == "no_end":
                decided[last] = NO_END
            elif rule == "end_unless_asking":
                stop, following = values[codes[first]], values[codes[last + 1]]
                is_name = not self._is_mostly_lower(following)  # or a dash
                decided[last] = SPEAKER_FOLLOWS if stop.endswith(ASKING) and is_name else END
            elif rule == "end_unless_abbreviation":
                word = values[codes[first - 1]]
                decided[last] = MAY_END if len(word) <= SHORT and self._is_rare(word) else END
        for found in OPENING.finditer(text):
            decided[found.end() // 2 - 1] = NO_END
        for found in ABBREVIATION_AND_CAPITAL.finditer(text):
            at = found.start() // 2
            before, word, following = (values[code] for code in codes[at - 1 : at + 2].tolist())
            goes_on = text[found.end() + 1 : found.end() + 3] == b" l"
            verdict = self._after_abbreviation(before, word, following, goes_on)
            decided[at] = decided[at] if verdict is None else verdict
        if b"F" in text:
            for found in COLON_AND_SPEECH.finditer(text):
                decided[found.end() // 2 - 1] = SURE_END
            for opening, closing in _titles(tokens):
                verdicts[opening : closing + 1] = NO_END
        return verdicts

    def _after_abbreviation(
        self, before: str, word: str, following: str, goes_on: bool
    ) -> int | None:
        """The verdict before a capitalised word, or None if these words leave it in doubt.

        `goes_on` says that a word in lower case comes next.
        """
        words, stem = self._vocabulary, word[:-1]
        # "vitamin C. Doctors agree", "w 2004 r. Zatrudnia" and "fyldt 12. Festen": no name follows.
        is_letter = len(stem) == 1 and before[0].isalpha() and goes_on
        is_unit = before[0].isdigit() and stem.islower()
        is_number = stem.isdigit() and before.islower() and before not in words.seldom_last
        if (is_letter or is_unit or is_number) and words.is_no_name(following):
            return SURE_END
        if not stem.isalpha() or len(stem) == 1 or is_unit:
            return None
        # "the Fed. Powell": this one is mostly a word.
        bare, stopped = words.uses_anywhere(stem), words.uses_anywhere(word)
        if len(stem) > 2 and bare >= MOSTLY_BARE * max(stopped, 1) and words.lists(stem):
            return SURE_END if before.islower() else None
        # "ул. Пушкина": this one is hardly ever without its stop, so it seldom ends a sentence.
        is_name = following.istitle() and not words.is_no_name(following)
        is_prefix = stem.islower() and bare <= max(stopped, 1) and following not in words.openers
        return NO_END if is_name and is_prefix else None

    def class_of(self, token: str) -> str:
        first = token[0]
        if token[-1] == "." and is_letters(first):
            return "N" if self._is_common(token[:-1]) else "A"
        if token[1:] == ")" and is_letters(first):  # a list's marker that the corpus kept whole
            return "9"
        if first.islower():
            return "m" if len(token) == 1 or not token.strip("ivx") else "l"
        if is_letters(first):
            if len(token) > 1 and not token.strip("IVX"):
                return "9"
            return "O" if token.capitalize() in self._vocabulary.openers else "C"
        if first.isdigit() or (token[1:2].isdigit() and first == "."):
            return "A" if token[-1] == "." else "9"  # the first is an ordinal that was kept whole
        if re.fullmatch(EMOTICON, token) or unicodedata.category(first) == "So":
            return "E"
        if token.startswith("..") and not token.strip("."):
            return "e"
        return "l" if is_letters(token[-1]) else CLASS_OF_MARK.get(first, "*")

    def _is_common(self, stem: str) -> bool:
        uses = self._vocabulary.uses(stem.lower())
        return len(stem) > 1 and uses > max(COMMON * self._vocabulary.size, 1)

    def _is_mostly_lower(self, word: str) -> bool:
        return self._vocabulary.uses(word.lower()) > self._vocabulary.uses(word)

    def _is_rare(self, word: str) -> bool:
        """A small corpus lacks even common words, so with one no word counts as rare."""
        return self._vocabulary.count(word) + 1 < min(RARE * self._vocabulary.size, 3)


def _sure_ends(marks: Array) -> Ints:
    """The tokens that are the stop in STOP_AND_OPENER."""
    stop: Ints = (marks[3:-2:2] == STOP).nonzero()[0] + 1
    around = marks.take(2 * stop[:, None] + np.arange(-1, 4))
    return stop.compress((around == np.frombuffer(STOP_AND_OPENER, np.uint8)).all(1))


def _titles(tokens: Tokens) -> Iterator[tuple[int, int]]:
    """The places of the brackets round each title. Speech in them shows itself by a full stop."""
    values, codes = tokens.words
    openers = [code for code, value in enumerate(values) if value in TITLE_BRACKETS]
    for opening in np.isin(codes, openers).nonzero()[0].tolist():
        words = [values[code] for code in codes[opening : opening + LONGEST_TITLE].tolist()]
        if (bracket := TITLE_BRACKETS[words[0]]) in words:
            closing = opening + words.index(bracket)
            is_speech = words[0] == "『" and "。" in words[: closing - opening]
            if not is_speech and BREAK not in tokens.gap[opening:closing]:
                yield opening, closing
