"""Tokens that are given, and not found: by a document's markup, or by the user's dictionary."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from hmmtag.arrays import Ints, as_ints, code_points, ranges
from hmmtag.categorical import Categorical
from hmmtag.lexicon.trie import Trie
from hmmtag.lexicon.user_words import UserWords
from hmmtag.segmentation.tokens import BREAK, GLUED, Tokens, join_tokens
from hmmtag.spelling import folded
from hmmtag.writing_systems import is_letters_or_digits, is_unspaced, pattern

Span: TypeAlias = tuple[int, int]


def with_listed(
    spans: list[Span], tokens: Tokens, text: str, user_words: UserWords, joins_tokens: bool
) -> list[Span]:
    """The spans that are given, and those of the dictionary's words. The longest match wins.

    A word of letters alone is a token already, unless the model `joins_tokens` to find its words.
    """
    trie = user_words.all_words if joins_tokens else user_words.words_with_gaps
    matches = _matches(trie, tokens, text) if trie else []
    is_taken, chosen = bytearray(len(text)), []
    for start, stop in spans:
        is_taken[start:stop] = b"\1" * (stop - start)
    for start, stop in sorted(matches, key=lambda span: (span[0] - span[1], span[0])):
        # The trie has no letter case, so the entry has yet to agree.
        if 1 not in is_taken[start:stop] and user_words.in_dictionary(_as_word(text[start:stop])):
            is_taken[start:stop] = b"\1" * (stop - start)
            chosen.append((start, stop))
    return sorted(spans + chosen)


def _matches(trie: Trie, tokens: Tokens, text: str) -> list[Span]:
    """Where the text has one of the trie's strings, neither inside a word nor across a break."""
    # The search runs on the tokens' characters, with one space wherever the text has any.
    lengths, is_spaced = tokens.stop - tokens.start, tokens.gap != GLUED
    place, token = ranges(tokens.start, lengths + is_spaced)  # (characters,) each
    ends = (lengths + is_spaced).cumsum()
    letters = code_points(folded(text) + " ").take(place)
    letters[ends[is_spaced] - 1] = np.where(tokens.gap[is_spaced] == BREAK, 0, ord(" "))
    in_word = np.zeros(letters.max() + 1, bool)
    codes = np.bincount(letters).nonzero()[0]
    in_word[codes] = [is_letters_or_digits(one) and not is_unspaced(one) for one in map(chr, codes)]
    in_word = in_word.take(letters)
    is_edge = ~(in_word & np.append(False, in_word[:-1]))  # the gap before each character

    starts = (is_edge & (letters > ord(" "))).nonzero()[0]
    search, stop, _ = trie.search(letters, starts)
    first, last = starts.take(search), stop - 1
    # A match inside a longer token, as in an address or a compound, does not cut it.
    is_inner = token.take(first) == token.take(last)
    is_inner &= stop - first < lengths.take(token.take(first))
    kept = is_edge.take(stop) & ~is_inner
    return list(zip(place.take(first[kept]).tolist(), (place.take(last[kept]) + 1).tolist()))


def with_given(tokens: Tokens, text: str, spans: Ints, class_of: Callable[[str], str]) -> Tokens:
    """Make each of the (spans, 2) one token, which no later step joins to another."""
    tokens = _cut_at(tokens, text, spans.ravel(), class_of)
    span = np.searchsorted(spans[:, 0], tokens.start, "right") - 1
    span[(span < 0) | (tokens.stop > spans[:, 1].take(span))] = -1  # the token is in none
    continues = (span >= 0) & (np.diff(span, prepend=-1) == 0)
    joined = join_tokens(tokens, continues, text)
    if np.any(continues[1:] & (tokens.gap[:-1] == GLUED) & (np.diff(tokens.line) > 0)):
        joined = joined._replace(words=joined.words.mapped(_without_wraps))
    is_longer = np.append(continues[1:], False)[~continues].nonzero()[0]
    classes = joined.words.take(is_longer).mapped(lambda word: ord(class_of(word)))
    joined.classes[is_longer] = classes.tolist()
    return joined._replace(is_given=(span >= 0)[~continues])


def _cut_at(tokens: Tokens, text: str, places: Ints, class_of: Callable[[str], str]) -> Tokens:
    """Part the tokens that have any of these places inside them."""
    host = np.maximum(np.searchsorted(tokens.start, places, "right") - 1, 0)
    places = np.unique(
        places[(tokens.start.take(host) < places) & (places < tokens.stop.take(host))]
    )
    if not len(places):
        return tokens
    start, stop = (np.sort(np.append(edges, places)) for edges in (tokens.start, tokens.stop))
    host = np.searchsorted(tokens.start, start, "right") - 1
    is_cut = stop < tokens.stop.take(host)
    new = (is_cut | (start > tokens.start.take(host))).nonzero()[0]
    pieces = [text[a:b] for a, b in zip(start[new].tolist(), stop[new].tolist())]
    gap, classes = tokens.gap.take(host), tokens.classes.take(host)
    gap[is_cut], classes[new] = GLUED, as_ints([ord(class_of(piece)) for piece in pieces])
    words = tokens.words.take(host).with_items(new, Categorical.of(pieces))
    return Tokens(words, start, stop, tokens.line.take(host), gap, classes)


def _as_word(text: str) -> str:
    word = " ".join(text.split())
    return _without_wraps(word) if "\n" in text and not word.isascii() else word


def _without_wraps(word: str) -> str:
    """A line may end inside a word of Chinese or Japanese, and leaves no space there."""
    return pattern(r"(?<=\p{CJ}) (?=\p{CJ})").sub("", word)
