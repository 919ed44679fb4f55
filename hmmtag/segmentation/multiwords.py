"""The last step, from tokens to words: French "du" is "de le", and a final "etc." is "etc ."."""

from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Bools, as_ints, flatten, owners_of
from hmmtag.cache import BoundedCache
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import CONTINUES, Strings
from hmmtag.segmentation.tokens import BREAK, GLUED, Tokens
from hmmtag.spelling import folded


class Word(NamedTuple):
    text: str
    head: int  # characters of its token that come before it
    tail: int  # and after it
    mark: str | None  # for `Batch.multiwords`


class Multiwords:
    def __init__(self, splits: dict[str, list[str]]) -> None:
        self._splits = splits
        self._words = BoundedCache(self._words_of)

    def expanded(self, tokens: Tokens) -> tuple[Tokens, Strings | None]:
        """The words, and their marks for `Batch.multiwords`. Each BREAK must end a sentence."""
        values, codes = tokens.words
        special: dict[int, tuple[Word, ...]] = {}
        if not self._forms.isdisjoint(values):
            is_form = np.frombuffer(bytes(map(self._forms.__contains__, values)), bool)
            places = is_form.take(codes).nonzero()[0]
            forms = map(values.__getitem__, codes.take(places).tolist())
            special = dict(zip(places.tolist(), map(self._words.__getitem__, forms)))
        special |= _freed_stops(tokens)
        return _replaced(tokens, dict(sorted(special.items()))) if special else (tokens, None)

    def sentence(self, tokens: list[str]) -> list[str]:
        """The words that `expanded` gives for one sentence."""
        if _has_own_stop(tokens[-1]):
            tokens = [*tokens[:-1], tokens[-1][:-1], "."]
        if self._forms.isdisjoint(tokens):
            return tokens
        return flatten(
            [word.text for word in self._words[token]] if token in self._forms else [token]
            for token in tokens
        )

    @cached_property
    def _forms(self) -> frozenset[str]:
        """The multiword tokens in each usual letter case, and with either apostrophe."""
        cased = (
            case(key)
            for key in self._splits
            for case in (str, str.capitalize, str.title, str.upper)
        )
        forms = (form.replace("'", mark) for form in cased for mark in "'’")
        return frozenset(form for form in forms if folded(form) in self._splits)

    def _words_of(self, token: str) -> tuple[Word, ...]:
        key = folded(token)
        words = self._splits[key]
        marks = [token if len(words) > 1 else None] + [CONTINUES] * (len(words) - 1)
        if "".join(words) == key:  # each word is a piece of the token, as typed
            pieces = zip(pairwise(accumulate(map(len, words), initial=0)), marks)
            return tuple(Word(token[a:b], a, len(token) - b, mark) for (a, b), mark in pieces)
        first = words[0].title() if token[0].isupper() else words[0]
        return tuple(Word(word, 0, 0, mark) for word, mark in zip([first, *words[1:]], marks))


def _has_own_stop(word: str) -> bool:
    return word[-1] == "." and word[:-1].isalpha()


def _freed_stops(tokens: Tokens) -> dict[int, tuple[Word, ...]]:
    """An abbreviation that ends a sentence gives up its full stop."""
    values, codes = tokens.words
    last = (tokens.gap == BREAK).nonzero()[0]
    freed: dict[int, tuple[Word, ...]] = {}
    for place, code in zip(last.tolist(), codes.take(last).tolist()):
        word = values[code]
        if _has_own_stop(word):
            freed[place] = Word(word[:-1], 0, 1, None), Word(".", len(word) - 1, 0, None)
    return freed


def _replaced(tokens: Tokens, special: dict[int, tuple[Word, ...]]) -> tuple[Tokens, Strings]:
    sizes = np.ones(len(tokens.gap), np.intp)
    sizes[list(special)] = list(map(len, special.values()))
    is_special: Bools = np.zeros(len(sizes), bool)
    is_special[list(special)] = True
    token = owners_of(sizes)  # (words,)
    new = is_special.take(token).nonzero()[0]
    texts, heads, tails, marks = zip(*flatten(special.values()))

    start, stop = tokens.start.take(token), tokens.stop.take(token)
    start[new] += as_ints(heads)
    stop[new] -= as_ints(tails)
    gap = np.full(len(token), GLUED, np.uint8)
    gap[sizes.cumsum() - 1] = tokens.gap
    words = Categorical(tokens.words.values, tokens.words.codes.take(token)).with_items(
        new, Categorical.of(texts)
    )
    line, classes = tokens.line.take(token), tokens.classes.take(token)
    all_marks = Categorical.of(marks).spread(new, len(token))
    return Tokens(words, start, stop, line, gap, classes), all_marks
