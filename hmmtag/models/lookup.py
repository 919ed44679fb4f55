"""The part that the HMM and the baseline share: candidates from a lexicon and a guesser."""

import math
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property, partial

import numpy as np

from hmmtag.arrays import Bools, Floats, Ints, group_max, log, ranges, softmax
from hmmtag.lattice.graph import Candidates, Lattice, Scores
from hmmtag.models.base import Allowed, Model
from hmmtag.models.dictionary import Dictionary
from hmmtag.models.entries import Entries, Key, NewEntries
from hmmtag.models.lexicon import GUESS_WEIGHT, Lexicon

GUESS_CUTOFF = 0.75  # of the cutoff: with no context of their own, unlikely guesses seldom win
UNLIKELY = 20.0  # nats behind the best, for a tag that the user allows and the model does not


class LookupModel(Model):
    """A candidate's node score is log(mass(word, tag) / divisor(tag))."""

    vocabulary: Dictionary
    lexicon: Lexicon
    divisor: Floats  # (T,)

    def __init__(self) -> None:
        self._entries: dict[float, Entries] = {}  # by cutoff

    @abstractmethod
    def guess(self, words: list[str]) -> Floats:
        """(words, T) log mass for words outside the vocabulary, plus a constant for each word."""

    def scores(self, candidates: Candidates) -> Scores:
        return Scores.plain(candidates, self.transitions)

    def known_contexts(self, word: Ints, tag: Ints) -> Ints:
        return np.zeros_like(tag)

    @cached_property
    def lexicon_contexts(self) -> Ints:
        return self.known_contexts(self.lexicon.word, self.lexicon.tag)

    def unknown_contexts(self, words: list[str], word: Ints, tag: Ints) -> Ints:
        return np.zeros_like(tag)

    def prepare(self) -> None:
        self.lattice([], [], self.pruning.cutoff, {})

    def lattice(
        self, words: Iterable[str], lengths: Sequence[int], cutoff: float, allowed: Allowed
    ) -> Lattice:
        if (entries := self._entries.get(cutoff)) is None:
            entries = Entries(
                self.vocabulary.index, self._ready(cutoff), partial(self._new, cutoff)
            )
            self._entries[cutoff] = entries
        if not allowed:
            return entries.lattice(words, lengths)
        keys = ((word, allowed[i]) if i in allowed else word for i, word in enumerate(words))
        return entries.lattice(keys, lengths)

    @cached_property
    def _log_divisor(self) -> Floats:
        return np.log(self.divisor)

    def _ready(self, cutoff: float) -> Scores:
        word, tag, mass = self.lexicon
        kept = (mass >= math.exp(-cutoff) * group_max(mass, word, word[-1] + 1)[word]).nonzero()
        word, tag = word[kept], tag[kept]
        node, context = np.log(mass[kept]) - self._log_divisor[tag], self.lexicon_contexts[kept]
        return self.scores(Candidates.listed(len(self.tags), np.bincount(word), tag, node, context))

    def _new(self, cutoff: float, keys: list[Key]) -> NewEntries:
        words = [key if isinstance(key, str) else key[0] for key in keys]
        if words != keys:
            return self._restricted(cutoff, keys, words)
        log_mass = self.guess(words)
        word, tag = _within(log_mass, cutoff).nonzero()
        node = log_mass[word, tag] - self._log_divisor.take(tag)
        return NewEntries(np.bincount(word), tag, node, self.unknown_contexts(words, word, tag))

    def _restricted(self, cutoff: float, keys: list[Key], words: list[str]) -> NewEntries:
        """As `_new`, where some words, known or not, come with the only tags they may take."""
        guess, number = self.guess(words), self.vocabulary.numbers(words)
        kept, log_mass = _within(guess, cutoff), guess.astype(float)
        known = (number >= 0).nonzero()[0]
        log_mass[known] = log(GUESS_WEIGHT * softmax(log_mass[known]))
        start, stop = np.searchsorted(self.lexicon.word, [number[known], number[known] + 1])
        cell, owner = ranges(start, stop - start)
        log_mass[known[owner], self.lexicon.tag[cell]] = np.log(self.lexicon.mass[cell])

        for row, key in enumerate(keys):
            if not isinstance(key, str):
                kept[row] = False
                kept[row, key[1]] = True
                log_mass[row] = np.maximum(log_mass[row], log_mass[row].max() - UNLIKELY)
        word, tag = kept.nonzero()
        context = self.unknown_contexts(words, word, tag)
        listed = number[word] >= 0
        context[listed] = self.known_contexts(number[word[listed]], tag[listed])
        return NewEntries(np.bincount(word), tag, log_mass[kept] - self._log_divisor[tag], context)


def _within(log_mass: Floats, cutoff: float) -> Bools:
    """Which guesses are close enough to the word's best. One at -inf never is."""
    return log_mass > np.maximum.reduce(log_mass, 1, keepdims=True) - GUESS_CUTOFF * cutoff
