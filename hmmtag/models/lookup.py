"""The part that the HMM and the baseline share: candidates from a lexicon and a guesser."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from functools import partial

import numpy as np

from hmmtag.arrays import Floats, Ints, group_max, ranges
from hmmtag.lattice.graph import Candidates, Lattice, Scores
from hmmtag.models.base import Allowed, Model
from hmmtag.models.dictionary import Dictionary
from hmmtag.models.entries import Entries, Key, NewEntries
from hmmtag.models.lexicon import GUESS_WEIGHT, Lexicon

LEAST_ALLOWED = 1e-6  # the mass of a tag that the user allows and the model does not


class LookupModel(Model):
    """A candidate's node score is log(mass(word, tag) / divisor(tag))."""

    vocabulary: Dictionary
    lexicon: Lexicon
    divisor: Floats  # (T,)

    def __init__(self) -> None:
        self._entries: dict[float, Entries] = {}  # by cutoff

    @abstractmethod
    def unknown_mass(self, words: list[str]) -> Floats:
        """(words, T) for words outside the vocabulary."""

    def scores(self, candidates: Candidates) -> Scores:
        return Scores.plain(candidates, self.transitions)

    def known_contexts(self, word: Ints, tag: Ints) -> Ints:
        return np.zeros_like(tag)

    def unknown_contexts(self, words: list[str], word: Ints, tag: Ints) -> Ints:
        return np.zeros_like(tag)

    def lattice(
        self, words: Sequence[str], lengths: Sequence[int], cutoff: float, allowed: Allowed
    ) -> Lattice:
        if (entries := self._entries.get(cutoff)) is None:
            least = math.exp(-cutoff)
            entries = Entries(self.vocabulary.index, self._ready(least), partial(self._new, least))
            self._entries[cutoff] = entries
        return entries.lattice(words, lengths, allowed)

    def _ready(self, least: float) -> Scores:
        word, tag, mass = self.lexicon
        kept = (mass >= least * group_max(mass, word, word[-1] + 1)[word]).nonzero()
        word, tag, mass = word[kept], tag[kept], mass[kept]
        node, context = np.log(mass / self.divisor[tag]), self.known_contexts(word, tag)
        return self.scores(Candidates.listed(len(self.tags), np.bincount(word), tag, node, context))

    def _new(self, least: float, keys: list[Key]) -> NewEntries:
        words = [key if isinstance(key, str) else key[0] for key in keys]
        mass = self.unknown_mass(words)
        if words != keys:
            return self._restricted(keys, words, mass, least)
        kept = mass > least * mass.max(1, keepdims=True)
        word, tag = kept.nonzero()
        node = np.log(mass[kept] / self.divisor[tag])
        return NewEntries(np.bincount(word), tag, node, self.unknown_contexts(words, word, tag))

    def _restricted(
        self, keys: list[Key], words: list[str], mass: Floats, least: float
    ) -> NewEntries:
        """As `_new`, where some words, known or not, come with the only tags they may take."""
        number = self.vocabulary.numbers(words)
        known = (number >= 0).nonzero()[0]
        mass[known] *= GUESS_WEIGHT / mass[known].sum(1, keepdims=True)
        start, stop = np.searchsorted(self.lexicon.word, [number[known], number[known] + 1])
        cell, owner = ranges(start, stop - start)
        mass[known[owner], self.lexicon.tag[cell]] = self.lexicon.mass[cell]

        kept = mass > least * mass.max(1, keepdims=True)
        for row, key in enumerate(keys):
            if not isinstance(key, str):
                kept[row] = False
                kept[row, key[1]] = True
                mass[row] = np.maximum(mass[row], LEAST_ALLOWED)
        word, tag = kept.nonzero()
        context = self.unknown_contexts(words, word, tag)
        listed = number[word] >= 0
        context[listed] = self.known_contexts(number[word[listed]], tag[listed])
        return NewEntries(np.bincount(word), tag, np.log(mass[kept] / self.divisor[tag]), context)
