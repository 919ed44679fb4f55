"""Mend words that were hyphenated at the end of a line."""

import re
from itertools import repeat

import numpy as np

from hmmtag.categorical import Categorical
from hmmtag.segmentation.tokeniser import Tokeniser
from hmmtag.segmentation.tokens import BREAK, Tokens, join_tokens
from hmmtag.segmentation.vocabulary import Vocabulary
from hmmtag.writing_systems import is_letters

SOFT_HYPHEN = "\u00ad"
AT_LINE_END = re.compile(rf"[-\u2010{SOFT_HYPHEN}](?<=\S.)[^\S\n]*+\n[^\S\n]*+(?=\S)")
# A corpus has a few stray pieces of words, such as "ing". So a piece of up to SHORT letters counts
# as a word only if it has more than FEW uses.
SHORT, FEW = 4, 3


def mend_hyphens(tokens: Tokens, text: str, vocabulary: Vocabulary, tokeniser: Tokeniser) -> Tokens:
    words = {}  # by their first token
    continues = np.zeros(len(tokens.gap), bool)
    is_free = tokens.may_continue()
    last_characters = tokens.stop[:-1].compress(np.diff(tokens.line) == 1) - 1  # of the lines
    for found in filter(None, map(AT_LINE_END.match, repeat(text), last_characters.tolist())):
        if not is_letters(text[found.start() - 1] + text[found.end()]):
            continue
        first, last = np.searchsorted(tokens.stop, [found.start() - 1, found.end()], "right")
        if (
            tokens.gap[last - 1] == BREAK
            or continues[first]
            or not is_free[first + 1 : last + 1].all()
        ):
            continue
        head = text[tokens.start[first] : found.start()]
        tail = text[found.end() : tokens.stop[last]]
        is_soft = found[0][0] == SOFT_HYPHEN
        if is_soft or _is_one_word(head, tail, vocabulary):
            words[first] = head + tail
        elif vocabulary.count(f"{head}-{tail}") and "-" in tokeniser.joiners:
            words[first] = f"{head}-{tail}"
        else:
            continue
        continues[first + 1 : last + 1] = True
    if not words:
        return tokens
    places = (~continues).cumsum()[list(words)] - 1
    tokens = join_tokens(tokens, continues, text)
    return tokens._replace(words=tokens.words.with_items(places, Categorical.of(words.values())))


def _is_one_word(head: str, tail: str, vocabulary: Vocabulary) -> bool:
    """Unlike "well-known", "anti-Soviet" and "pre- and post-war", whose hyphens are their own."""
    if vocabulary.count(head + tail):
        return True
    if tail[0].islower() and not vocabulary.count(f"{head}-{tail}"):
        # The lexicon and any raw text know far more words than the corpus does.
        is_whole, is_hyphenated = vocabulary.knows([head + tail, f"{head}-{tail}"])
        if is_whole and not is_hyphenated:
            return True
    is_word = vocabulary.count(tail) > (FEW if len(tail) <= SHORT else 0)
    return tail[0].islower() and not is_word and not vocabulary.count(f"{head}-{tail}")
