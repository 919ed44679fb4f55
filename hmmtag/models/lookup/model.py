"""The part that the HMM and the baseline share: candidates from stored emissions and a guesser."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import cast

import numpy as np

from hmmtag.arrays import (
    Floats,
    Ints,
    as_ints,
    group_max,
    log,
)
from hmmtag.categorical import MISSING, Categorical
from hmmtag.corpus.batch import Batch
from hmmtag.lattice.graph import Candidates, Lattice, Scores
from hmmtag.models.base import Allowed, Model
from hmmtag.models.lookup.entries import Entries, Key, Request
from hmmtag.models.lookup.new_entries import EntryMaker
from hmmtag.models.words.emissions import Emissions


class LookupModel(Model):
    """A candidate's node score is log(mass(word, tag) / divisor(tag))."""

    emissions: Emissions
    # True if every word comes with its allowed tags, and those are so many that they need pruning.
    is_constrained = False
    divisor: Floats  # (S,) for each state
    state_of_context: Ints | None = None  # (contexts,) None where the states are just the tags

    def __init__(self) -> None:
        self._entries: dict[float, Entries] = {}  # by cutoff

    @abstractmethod
    def guess(self, words: list[str]) -> Floats:
        """(words, T) log mass for words outside the vocabulary, plus a constant for each word."""

    def guess_among(self, words: list[str], tags: Ints) -> Floats:
        """(words, tags) some of the columns of `guess`."""
        return self.guess(words).take(tags, 1)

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

    def unknown_contexts(self, words: list[str]) -> Ints:
        """(words, T)"""
        return np.zeros((len(words), len(self.tags)), np.intp)

    @cached_property
    def emission_contexts(self) -> Ints:
        return self.known_contexts(self.emissions.word, self.emissions.tag)

    def prepare(self) -> None:
        self.entries(self.pruning.cutoff)

    def entries(self, cutoff: float) -> Entries:
        if cutoff not in self._entries:
            maker = EntryMaker(
                self.full_dictionary,
                self.emissions,
                self.emission_contexts,
                self._log_divisor,
                self.unknown_contexts,
                self.state_of_context,
                self.guess,
                self.guess_among,
                self.lookup_forms.case_variants if self.lookup_forms else None,
                self.is_constrained,
                cutoff,
            )
            self._entries[cutoff] = Entries(self.full_dictionary.index, self._ready(cutoff), maker)
        return self._entries[cutoff]

    def lattice(self, batch: Batch, cutoff: float, allowed: Allowed | None = None) -> Lattice:
        keys = cast(Categorical[Key], batch.words)
        if batch.case_variants is not None:
            tokens = (batch.case_variants.codes != MISSING).nonzero()[0]
            keys = keys.with_items(tokens, batch.case_variants.take(tokens).mapped(Request))
        if allowed is not None:
            tokens = (allowed.codes != MISSING).nonzero()[0]
            pairs, codes = keys.take(tokens).paired(allowed.take(tokens).mapped(_as_set))
            keys = keys.with_items(tokens, Categorical(list(map(_request, pairs)), codes)).compact()
        scores, numbers = self.entries(cutoff).look_up(keys.values)
        return Lattice(scores, (as_ints(numbers) + 1).take(keys.codes), batch.lengths)

    @cached_property
    def _log_divisor(self) -> Floats:
        return log(self.divisor)

    def _ready(self, cutoff: float) -> Scores:
        word, tag, mass = self.emissions
        kept = (mass >= math.exp(-cutoff) * group_max(mass, word, word[-1] + 1)[word]).nonzero()
        sizes, context = np.bincount(word[kept]), self.emission_contexts[kept]
        state = tag[kept] if self.state_of_context is None else self.state_of_context.take(context)
        node = np.log(mass[kept]) - self._log_divisor[state]
        return self.scores(Candidates.listed(len(self.divisor), sizes, state, node, context))


@lru_cache(maxsize=4096)
def _as_set(tags: tuple[int, ...]) -> frozenset[int]:
    """A key with hundreds of tags is quick to look up only if all share one set of them."""
    return frozenset(tags)


def _request(pair: tuple[Key, frozenset[int] | None]) -> Key:
    key, tags = pair
    case_variants = (key,) if isinstance(key, str) else key.case_variants
    return tuple.__new__(Request, (case_variants, tags))  # twice as quick as a call
