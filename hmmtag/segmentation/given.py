"""Tokens that are given, and not found: by a document's markup, or by the user's dictionary."""

from collections.abc import Callable

import numpy as np

from hmmtag.arrays import Ints, as_ints
from hmmtag.categorical import Categorical
from hmmtag.segmentation.tokens import GLUED, Tokens, join_tokens


def with_given(tokens: Tokens, text: str, spans: Ints, class_of: Callable[[str], str]) -> Tokens:
    """Make each of the (spans, 2) one token, which no later step joins to another."""
    tokens = _cut_at(tokens, text, spans.ravel(), class_of)
    span = np.searchsorted(spans[:, 0], tokens.start, "right") - 1
    span[(span < 0) | (tokens.stop > spans[:, 1].take(span))] = -1  # the token is in none
    continues = (span >= 0) & (np.diff(span, prepend=-1) == 0)
    joined = join_tokens(tokens, continues, text)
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
