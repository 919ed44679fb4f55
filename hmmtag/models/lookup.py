"""The part that the HMM and the baseline share: candidates from stored emissions and a guesser."""

import math
from abc import abstractmethod
from functools import cached_property, partial
from typing import cast

import numpy as np

from hmmtag.arrays import (
    Bools,
    Floats,
    Ints,
    as_ints,
    flatten,
    group_max,
    log,
    offsets_of,
    ranges,
    softmax,
)
from hmmtag.categorical import MISSING, Categorical
from hmmtag.corpus.batch import Batch
from hmmtag.lattice.graph import Candidates, Lattice, Scores
from hmmtag.models.base import Allowed, Model
from hmmtag.models.entries import Entries, Key, NewEntries, Request
from hmmtag.models.hmm.context import cases
from hmmtag.models.words.emissions import GUESS_WEIGHT, Emissions

FEW_SCORES = 200  # words times tags
GUESS_CUTOFF = 0.75  # of the cutoff: with no context of their own, unlikely guesses seldom win
UNLIKELY = 20.0  # nats behind the best, for a tag that the user allows and the model does not


class LookupModel(Model):
    """A candidate's node score is log(mass(word, tag) / divisor(tag))."""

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
        keys = cast(Categorical[Key], batch.words)
        if allowed is not None:
            spellings = batch.words.mapped(lambda word: cast(tuple[str, ...], (word,)))
            pairs = spellings.overridden(batch.spellings or spellings).paired(allowed)
            keys = pairs.mapped(_key)
        elif batch.spellings is not None:
            tokens = (batch.spellings.codes != MISSING).nonzero()[0]
            keys = keys.with_items(tokens, batch.spellings.take(tokens).mapped(Request))
        scores, entries = self.entries(cutoff).look_up(keys.values)
        return Lattice(scores, as_ints(entries).take(keys.codes), batch.lengths)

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
        words = [key for key in keys if isinstance(key, str)]
        if len(words) < len(keys):
            return self._requested(cutoff, keys)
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

    def _requested(self, cutoff: float, keys: list[Key]) -> NewEntries:
        """As `_new`, for words that may be known, have several spellings, or have tags given."""
        requests = [Request((key,)) if isinstance(key, str) else key for key in keys]
        words = flatten(request.spellings for request in requests)
        sizes = as_ints([len(request.spellings) for request in requests])
        first, number = offsets_of(sizes)[:-1], self.full_dictionary.numbers(words)
        log_mass = self._log_masses(words, number, requests, sizes)

        # Spellings add up. Under each tag, the one with the most mass lends its context.
        best = np.maximum.reduceat(log_mass, first)
        is_best = log_mass == best.repeat(sizes, 0)
        spelling = np.maximum.reduceat(is_best * np.arange(len(words))[:, None], first)
        log_mass = np.logaddexp.reduceat(log_mass, first)

        is_known = number[first, None] >= 0
        kept = _within(log_mass, np.where(is_known, cutoff / GUESS_CUTOFF, cutoff))
        for row, request in enumerate(requests):
            if request.tags is not None:
                kept[row] = False
                kept[row, request.tags] = True
                log_mass[row] = np.maximum(log_mass[row], log_mass[row].max() - UNLIKELY)
        context = self.case_contexts[as_ints(cases(words))[spelling], np.arange(len(self.tags))]
        key, tag = (kept & is_known).nonzero()
        context[key, tag] = self.known_contexts(number[spelling[key, tag]], tag)
        return self._listed(log_mass, kept, context)

    def _log_masses(
        self, words: list[str], number: Ints, requests: list[Request], sizes: Ints
    ) -> Floats:
        """(words, T) for the requests' spellings, whose numbers are -1 where they are unknown."""
        log_mass = np.full((len(words), len(self.tags)), -np.inf)
        # A known word needs a guess only for a tag that is given and that it may lack.
        is_given = np.repeat([request.tags is not None for request in requests], sizes)
        guessed = ((number < 0) | is_given).nonzero()[0]
        if len(guessed):
            log_mass[guessed] = self.guess([words[row] for row in guessed.tolist()])
        smoothed = (is_given & (number >= 0)).nonzero()[0]
        log_mass[smoothed] = log(GUESS_WEIGHT * softmax(log_mass[smoothed]))
        mixed = ((number < 0) & (sizes.repeat(sizes) > 1)).nonzero()[0]
        if self.respelling and len(mixed):
            shares = self.respelling.spellings.shares([words[row] for row in mixed.tolist()])
            log_mass[mixed] = log(shares[:, None] * softmax(log_mass[mixed]))
        known = (number >= 0).nonzero()[0]
        start, stop = np.searchsorted(self.emissions.word, [number[known], number[known] + 1])
        cell, owner = ranges(start, stop - start)
        log_mass[known[owner], self.emissions.tag[cell]] = np.log(self.emissions.mass[cell])
        return log_mass


def _key(pair: tuple[tuple[str, ...], tuple[int, ...] | None]) -> Key:
    spellings, tags = pair
    return spellings[0] if len(spellings) == 1 and tags is None else Request(spellings, tags)


def _within(log_mass: Floats, cutoff: float | Floats) -> Bools:
    """Which guesses are close enough to the word's best. One at -inf never is."""
    return log_mass > np.maximum.reduce(log_mass, 1, keepdims=True) - GUESS_CUTOFF * cutoff
