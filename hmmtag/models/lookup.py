"""The part that the HMM and the baseline share: candidates from stored emissions and a guesser."""

import math
from abc import abstractmethod
from collections.abc import Iterable
from functools import cached_property, partial

import numpy as np

from hmmtag.arrays import Bools, Floats, Ints, as_ints, group_max, log, ranges, softmax
from hmmtag.corpus.batch import Batch
from hmmtag.lattice.graph import Candidates, Lattice, Scores
from hmmtag.models.base import Allowed, Model
from hmmtag.models.entries import Entries, Key, NewEntries
from hmmtag.models.hmm.context import cases
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.emissions import GUESS_WEIGHT, Emissions

FEW_SCORES = 200  # words times tags
GUESS_CUTOFF = 0.75  # of the cutoff: with no context of their own, unlikely guesses seldom win
UNLIKELY = 20.0  # nats behind the best, for a tag that the user allows and the model does not


class LookupModel(Model):
    """A candidate's node score is log(mass(word, tag) / divisor(tag))."""

    full_dictionary: TagDictionary  # with any words learned from untagged text
    emissions: Emissions
    divisor: Floats  # (T,)
    case_contexts: Ints  # (cases, T) the contexts of unknown words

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
    def emission_contexts(self) -> Ints:
        return self.known_contexts(self.emissions.word, self.emissions.tag)

    def prepare(self) -> None:
        self.entries(self.pruning.cutoff)

    def entries(self, cutoff: float) -> Entries:
        if cutoff not in self._entries:
            ready, work_out = self._ready(cutoff), partial(self._new, cutoff)
            self._entries[cutoff] = Entries(self.full_dictionary.index, ready, work_out)
        return self._entries[cutoff]

    def lattice(self, batch: Batch, cutoff: float, allowed: Allowed | None = None) -> Lattice:
        keys: Iterable[Key]
        keys, codes = batch.words
        if allowed is not None:
            pairs, codes = batch.words.paired(allowed)
            keys = (word if tags is None else (word, tags) for word, tags in pairs)
        scores, entries = self.entries(cutoff).look_up(keys)
        return Lattice(scores, as_ints(entries).take(codes), batch.lengths)

    @cached_property
    def _log_divisor(self) -> Floats:
        return np.log(self.divisor)

    def _ready(self, cutoff: float) -> Scores:
        word, tag, mass = self.emissions
        kept = (mass >= math.exp(-cutoff) * group_max(mass, word, word[-1] + 1)[word]).nonzero()
        word, tag = word[kept], tag[kept]
        node, context = np.log(mass[kept]) - self._log_divisor[tag], self.emission_contexts[kept]
        return self.scores(Candidates.listed(len(self.tags), np.bincount(word), tag, node, context))

    def _new(self, cutoff: float, keys: list[Key]) -> NewEntries:
        words = [key if isinstance(key, str) else key[0] for key in keys]
        if words != keys:
            return self._restricted(cutoff, keys, words)
        log_mass = self.guess(words)
        if log_mass.size <= FEW_SCORES:
            return self._new_few(cutoff, words, log_mass.tolist())
        return self._listed(log_mass, _within(log_mass, cutoff), self.case_contexts[cases(words)])

    def _listed(self, log_mass: Floats, kept: Bools, context: Ints) -> NewEntries:
        word, tag = kept.nonzero()
        node = log_mass[word, tag] - self._log_divisor[tag]
        return NewEntries(np.bincount(word).tolist(), tag, node, context[word, tag])

    def _new_few(self, cutoff: float, words: list[str], log_mass: list[list[float]]) -> NewEntries:
        """The same in plain Python, which is quicker for the odd word of a lone sentence."""
        counts, nodes, contexts = [], [], []
        tags: list[int] = []
        divisor, context = self._log_divisor.data, self.case_contexts.data
        for case, row in zip(cases(words), log_mass):
            floor, before = max(row) - GUESS_CUTOFF * cutoff, len(tags)
            for tag, score in enumerate(row):
                if score > floor:
                    tags.append(tag)
                    nodes.append(score - divisor[tag])
                    contexts.append(context[case, tag])
            counts.append(len(tags) - before)
        return NewEntries(counts, tags, nodes, contexts)

    def _restricted(self, cutoff: float, keys: list[Key], words: list[str]) -> NewEntries:
        """As `_new`, where some words, known or not, come with the only tags they may take."""
        guess, number = self.guess(words), self.full_dictionary.numbers(words)
        kept, log_mass = _within(guess, cutoff), guess.astype(float)
        known = (number >= 0).nonzero()[0]
        log_mass[known] = log(GUESS_WEIGHT * softmax(log_mass[known]))
        start, stop = np.searchsorted(self.emissions.word, [number[known], number[known] + 1])
        cell, owner = ranges(start, stop - start)
        log_mass[known[owner], self.emissions.tag[cell]] = np.log(self.emissions.mass[cell])

        for row, key in enumerate(keys):
            if not isinstance(key, str):
                kept[row] = False
                kept[row, key[1]] = True
                log_mass[row] = np.maximum(log_mass[row], log_mass[row].max() - UNLIKELY)
        context = self.case_contexts[cases(words)]
        word, tag = (kept & (number >= 0)[:, None]).nonzero()
        context[word, tag] = self.known_contexts(number[word], tag)
        return self._listed(log_mass, kept, context)


def _within(log_mass: Floats, cutoff: float) -> Bools:
    """Which guesses are close enough to the word's best. One at -inf never is."""
    return log_mass > np.maximum.reduce(log_mass, 1, keepdims=True) - GUESS_CUTOFF * cutoff
