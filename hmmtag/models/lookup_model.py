"""The part that the HMM and the baseline share: candidates from stored emissions and a guesser."""

import math
from abc import abstractmethod
from collections.abc import Sequence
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
from hmmtag.models.base import Allowed, Model, restrict
from hmmtag.models.entries import Entries, Key, NewEntries, Request
from hmmtag.models.hmm.context import Shapes
from hmmtag.models.words.emissions import GUESS_WEIGHT, Emissions

# Unknown words are pruned at this share of the usual cutoff. They have no contexts of their own, so
# their unlikely tags seldom win.
GUESS_CUTOFF = 0.75
# A tag that the user allows and the model does not gets a log score this far behind the best.
UNLIKELY = 20.0


class LookupModel(Model):
    """A candidate's node score is log(mass(word, tag) / divisor(tag))."""

    emissions: Emissions
    # True if every word comes with its allowed tags, and those are so many that they need pruning.
    is_constrained = False
    divisor: Floats  # (T,)
    shapes: Shapes
    shape_contexts: Ints  # (shapes, T) the contexts of unknown words

    def __init__(self) -> None:
        self._entries: dict[float, Entries] = {}  # by cutoff

    @abstractmethod
    def guess(self, words: list[str]) -> Floats:
        """(words, T) log mass for words outside the vocabulary, plus a constant for each word."""

    def likeliest_tags(self, words: Sequence[str]) -> list[int]:
        numbers = self.full_dictionary.numbers(words)
        tags, new = self.full_dictionary.commonest.take(numbers), (numbers < 0).nonzero()[0]
        if len(new):
            tags[new] = self.guess([words[place] for place in new.tolist()]).argmax(1)
        return list(tags.tolist())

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
            ready, work_out = self._ready(cutoff), partial(self._work_out, cutoff)
            self._entries[cutoff] = Entries(self.full_dictionary.index, ready, work_out)
        return self._entries[cutoff]

    def lattice(self, batch: Batch, cutoff: float, allowed: Allowed | None = None) -> Lattice:
        keys = cast(Categorical[Key], batch.words)
        if allowed is not None:
            case_variants = batch.words.mapped(lambda word: cast(tuple[str, ...], (word,)))
            pairs = case_variants.overridden(batch.case_variants or case_variants).paired(allowed)
            keys = pairs.mapped(_key)
        elif batch.case_variants is not None:
            tokens = (batch.case_variants.codes != MISSING).nonzero()[0]
            keys = keys.with_items(tokens, batch.case_variants.take(tokens).mapped(Request))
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

    def _work_out(self, cutoff: float, keys: list[Key]) -> NewEntries:
        words = [key for key in keys if isinstance(key, str)]
        if len(words) < len(keys):
            return self._work_out_requests(cutoff, keys)
        log_mass = self.guess(words)
        word, tag = _within(log_mass, cutoff).nonzero()
        context = self.shape_contexts[as_ints(self.shapes(words)).take(word), tag]
        return self._listed(log_mass, word, tag, context)

    def _listed(self, log_mass: Floats, key: Ints, tag: Ints, context: Ints) -> NewEntries:
        node = log_mass[key, tag] - self._log_divisor[tag]
        return NewEntries(np.bincount(key).tolist(), tag, node, context)

    def _work_out_requests(self, cutoff: float, keys: list[Key]) -> NewEntries:
        """As `_work_out`, for words that may be known, have case variants, or have tags given."""
        requests = [Request((key,)) if isinstance(key, str) else key for key in keys]
        words = flatten(request.case_variants for request in requests)
        sizes = as_ints([len(request.case_variants) for request in requests])
        first, number = offsets_of(sizes)[:-1], self.full_dictionary.numbers(words)
        own_mass = self._log_masses(words, number, requests, sizes)

        # The masses of a word's variants add up. Under each tag, the word takes the context of
        # the variant that has the most mass there.
        log_mass, best = own_mass[first], own_mass[first]
        lender = np.zeros(log_mass.shape, np.int16)  # (requests, T) from the first spelling
        for rank in range(1, sizes.max()):
            rows = (sizes > rank).nonzero()[0]
            other = own_mass[first[rows] + rank]
            lender[rows] = np.where(other > best[rows], rank, lender[rows])
            best[rows] = np.maximum(best[rows], other)
            log_mass[rows] = np.logaddexp(log_mass[rows], other)

        cutoffs = np.where(number[first] >= 0, cutoff / GUESS_CUTOFF, cutoff)
        allowed = Categorical.of([request.tags for request in requests])
        if allowed.values:
            is_given = allowed.codes != MISSING
            floor = np.where(is_given, log_mass.max(1) - UNLIKELY, -np.inf).astype(log_mass.dtype)
            log_mass = restrict(np.maximum(log_mass, floor[:, None]), allowed)
            cutoffs[is_given] = cutoff if self.is_constrained else np.inf
        key, tag = _within(log_mass, cutoffs[:, None]).nonzero()

        spelling = first.take(key) + lender[key, tag]
        context = self.shape_contexts[as_ints(self.shapes(words)).take(spelling), tag]
        known = (number.take(spelling) >= 0).nonzero()[0]
        context[known] = self.known_contexts(number[spelling[known]], tag[known])
        return self._listed(log_mass, key, tag, context)

    def _log_masses(
        self, words: list[str], number: Ints, requests: list[Request], sizes: Ints
    ) -> Floats:
        """(words, T) for the requests' spellings, whose numbers are -1 where they are unknown."""
        log_mass = np.full((len(words), len(self.tags)), -np.inf, np.float32)
        # A known word needs a guess only for a tag that is given and that it may lack.
        is_given = np.repeat([request.tags is not None for request in requests], sizes)
        guessed = ((number < 0) | is_given).nonzero()[0]
        if len(guessed):
            log_mass[guessed] = self.guess([words[row] for row in guessed.tolist()])
        smoothed = (is_given & (number >= 0)).nonzero()[0]
        if len(smoothed):
            log_mass[smoothed] = log(GUESS_WEIGHT * softmax(log_mass[smoothed]))
        mixed = ((number < 0) & (sizes.repeat(sizes) > 1)).nonzero()[0]
        if self.lookup_forms and len(mixed):
            shares = self.lookup_forms.case_variants.shares([words[row] for row in mixed.tolist()])
            log_mass[mixed] = log(shares[:, None] * softmax(log_mass[mixed]))
        known = (number >= 0).nonzero()[0]
        start, stop = np.searchsorted(self.emissions.word, [number[known], number[known] + 1])
        cell, owner = ranges(start, stop - start)
        log_mass[known[owner], self.emissions.tag[cell]] = np.log(self.emissions.mass[cell])
        return log_mass


def _key(pair: tuple[tuple[str, ...], tuple[int, ...] | None]) -> Key:
    case_variants, tags = pair
    return (
        case_variants[0]
        if len(case_variants) == 1 and tags is None
        else Request(case_variants, tags)
    )


def _within(log_mass: Floats, cutoff: float | Floats) -> Bools:
    """Which guesses are close enough to the word's best. One at -inf never is."""
    return log_mass > np.maximum.reduce(log_mass, 1, keepdims=True) - GUESS_CUTOFF * cutoff
