"""Rejoin words that are typed with a mark in them, where the vocabulary shows that they are words.

perche' and talkin'   an apostrophe for an accent or a dropped letter
Lehrer:innen          a mark before a feminine ending
dott.ssa              an abbreviation with the end of its word
48 000                thousands that a no-break space parts
COVID-19              a code, where the corpus keeps such codes whole
"""

import re

import numpy as np

from hmmtag.segmentation.tokeniser import Tokeniser
from hmmtag.segmentation.tokens import BREAK, Tokens, join_tokens
from hmmtag.segmentation.vocabulary import Vocabulary
from hmmtag.spelling import straightened, with_ending_restored

# A search is quick only if it starts at the mark.
MARK = re.compile(r"['’´:*.](?:(?<=[A-Za-rt-z]['’´])(?!\w)|(?<=[^\W\d][:*.])(?=[a-z]{2,5}\b))")
THOUSANDS = re.compile(r"[\u00a0\u202f\u2009](?<=[0-9].)(?<![0-9.,]{4}.)(?=[0-9]{3}(?![0-9]))")
CODE = re.compile(r"-(?<=[A-Z]{2}-)(?=[0-9]{1,4}\b)")
LONGEST_ENDING = 3  # letters after an abbreviation's stop
QUOTATION = 300  # characters, within which an apostrophe may close a quotation
OPEN_QUOTE = re.compile(r"(?<!\w)['‘`]\w(?:[^'’‘]|(?<=\w)['’]\w)*+$")


def join_typed_words(
    tokens: Tokens, text: str, vocabulary: Vocabulary, tokeniser: Tokeniser
) -> Tokens:
    marks = [found.start() for found in MARK.finditer(text)]
    tokens = _join_numbers(tokens, text, tokeniser)
    if not marks:
        return tokens
    # The tokens that have the letter before each mark, and the mark or the letter after it.
    is_inner = np.array([text[mark] in ":*." for mark in marks])
    firsts, lasts = (
        np.searchsorted(tokens.start, places, "right") - 1
        for places in (np.subtract(marks, 1), np.add(marks, is_inner))
    )
    questions = []  # the tokens to join, if any of some words is known
    for mark, first, last in zip(marks, firsts.tolist(), lasts.tolist()):
        head, tail = text[tokens.start[first] : mark], text[mark + 1 : tokens.stop[last]]
        if first == last or not head.isalpha():
            continue
        if text[mark] in ":*":
            questions.append((first, last, [head + tail]))
        elif text[mark] == ".":
            is_ending = len(tail) <= LONGEST_ENDING and not vocabulary.is_common(tail)
            if is_ending and tokeniser.is_abbreviation(head + "."):
                questions.append((first, last, []))
        else:
            words = with_ending_restored(straightened(head + text[mark] + tail))
            if words and not _closes_quotation(tokens, text, first, mark):
                questions.append((first, last, words))
    is_known = iter(vocabulary.knows([word for _, _, words in questions for word in words]))
    continues = np.zeros(len(tokens.gap), bool)
    for first, last, words in questions:
        continues[first + 1 : last + 1] = not words or sum(next(is_known) for _ in words) > 0
    return join_tokens(tokens, continues, text) if continues.any() else tokens


def _join_numbers(tokens: Tokens, text: str, tokeniser: Tokeniser) -> Tokens:
    places = [] if text.isascii() else [found.end() for found in THOUSANDS.finditer(text)]
    for found in CODE.finditer(text) if tokeniser.keeps_codes else ():
        places += found.span()
    if not places:
        return tokens
    continues = np.isin(tokens.start, places) & (np.roll(tokens.gap, 1) != BREAK)
    return join_tokens(tokens, continues, text, "\u00a0")


def _closes_quotation(tokens: Tokens, text: str, token: int, mark: int) -> bool:
    """Nothing before a break counts, since the reader may cut the text there."""
    first = int(np.searchsorted(tokens.start, mark - QUOTATION))
    breaks = (tokens.gap[first:token] == BREAK).nonzero()[0]
    first += int(breaks[-1]) + 1 if len(breaks) else 0
    return bool(OPEN_QUOTE.search(text[tokens.start[min(first, token)] : mark]))
