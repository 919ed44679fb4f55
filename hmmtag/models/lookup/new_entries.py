"""Work out the candidate tags of the words that a model has no entry ready for."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, count
from typing import Any

import numpy as np

from hmmtag.arrays import (
    Bools,
    Floats,
    Ints,
    as_ints,
    flatten,
    group_first,
    group_max,
    items_of,
    log,
    offsets_of,
    softmax,
)
from hmmtag.categorical import Categorical
from hmmtag.models.base import penalties
from hmmtag.models.lookup.entries import Key, NewEntries, Request
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.emissions import GUESS_WEIGHT, Emissions
from hmmtag.models.words.letter_case import CaseVariants
from hmmtag.spelling import find

# Unknown words are pruned at this share of the usual cutoff. They have no contexts of their own, so
# their unlikely tags seldom win.
GUESS_CUTOFF = 0.75
# A tag that the user allows and the model does not gets a log score this far behind the best.
UNLIKELY = 20.0
WELL_KNOWN = 2  # uses of a word
WORDS_AT_ONCE = 2048


@dataclass
class EntryMaker:
    """Makes entries for unknown words, for words in any letter case, and for given tags."""

    dictionary: TagDictionary  # of all the words that have emissions
    emissions: Emissions
    emission_contexts: Ints  # (emissions,) each one's row in the tables of word context
    log_divisor: Floats  # (S,) turns a word's mass under a state into P(word | state)
    unknown_contexts: Callable[[list[str]], Ints]  # (words, T) their rows of word context
    state_of_context: Ints | None  # (contexts,) None where the states are just the tags
    guess: Callable[[list[str]], Floats]  # (words, T) log mass, from the spelling
    guess_among: Callable[[list[str], Ints], Floats]  # the same for some of the tags
    case_variants: CaseVariants | None  # None for a model that takes words as written
    is_constrained: bool  # every word comes with allowed tags, so many that they need pruning
    cutoff: float  # tags this many nats behind a word's best are dropped

    def __call__(
        self, words: list[str], requests: list[Request]
    ) -> Iterator[tuple[Sequence[Key], NewEntries]]:
        """Each kind of key has a method of its own, which takes many at once."""
        kinds: dict[Any, list[Any]] = {self._unknown_entries: words}
        index = self.dictionary.index
        # Words that allow the same tags go together, so that few tags need to be scored at once.
        for request in sorted(requests, key=lambda request: hash(request.tags)):
            is_known = request.case_variants[0] in index
            if request.tags is None:
                are_known = is_known and all(map(index.__contains__, request.case_variants))
                method = self._merged_entries if are_known else self._guessed_entries
            elif is_known and self._needs_no_guess(request):
                method = self._merged_entries
            else:
                method = self._restricted_entries
            kinds.setdefault(method, []).append(request)
        for method, keys in kinds.items():
            for start in range(0, len(keys), WORDS_AT_ONCE):
                some = keys[start : start + WORDS_AT_ONCE]
                yield some, method(some)

    def _needs_no_guess(self, request: Request) -> bool:
        """Whether a known word's stored tags will do for a request that allows only some."""
        word, allowed = request.case_variants[0], request.tags or frozenset()
        if self.is_constrained and self._sure_tags[self.dictionary.index[word]] in allowed:
            return True
        return len(allowed) == 1 and any(one[0] in allowed for one in self._merge_emissions([word]))

    @cached_property
    def _sure_tags(self) -> list[int]:
        """Each word's commonest tag; -1 for a rare word."""
        words = self.dictionary
        return list(np.where(words.word_count >= WELL_KNOWN, words.commonest, -1).tolist())

    def _unknown_entries(self, words: list[str]) -> NewEntries:
        log_mass = self.guess(words)
        word, tag = _within(log_mass, self.cutoff).nonzero()
        context = self.unknown_contexts(words)[word, tag]
        return self._listed(word, tag, log_mass[word, tag], context)

    def _guessed_entries(self, requests: list[Request]) -> NewEntries:
        """For words that stand for several, some of which are unknown.

        Each tag gets the total mass, and the context of the word that has the most.
        """
        assert self.case_variants
        words = flatten(request.case_variants for request in requests)
        mass = self.case_variants.shares(words)[:, None] * softmax(self.guess(words))
        contexts = self.unknown_contexts(words)
        for known in compress(count(), map(self.dictionary.index.__contains__, words)):
            mass[known] = 0
            for seen, stored, context in self._merge_emissions(words[known : known + 1]):
                mass[known, seen], contexts[known, seen] = stored, context
        offsets = offsets_of([len(request.case_variants) for request in requests])
        log_mass = log(np.add.reduceat(mass, offsets[:-1]))
        word, tag = _within(log_mass, self.cutoff).nonzero()
        row, cell = items_of(offsets, word)
        masses = mass[row, tag[cell]]
        largest = group_first(masses == group_max(masses, cell, len(word))[cell], cell, len(word))
        return self._listed(word, tag, log_mass[word, tag], contexts[row[largest], tag])

    def _merged_entries(self, requests: list[Request]) -> NewEntries:
        """For words that stand for several known ones, or for some of a known one's tags."""
        counts, candidates, log_divisor = [], [], self.log_divisor.data
        for request in requests:
            emissions = self._merge_emissions(request.case_variants)
            if request.tags is not None:
                emissions = [one for one in emissions if one[0] in request.tags]
            if self.state_of_context is not None:
                state_of = self.state_of_context.data
                emissions = [(state_of[context], mass, context) for _, mass, context in emissions]
            least = math.exp(-self.cutoff) * max([mass for _, mass, _ in emissions])
            kept = [
                (tag, math.log(mass) - log_divisor[tag], context)
                for tag, mass, context in emissions
                if mass > least
            ]
            counts.append(len(kept))
            candidates += kept
        return NewEntries(counts, *map(list, zip(*candidates)))

    def _merge_emissions(self, known_words: Sequence[str]) -> list[tuple[int, float, int]]:
        """Each tag with the words' total mass, and the context of the word that has the most."""
        offsets, tags, masses, contexts = self._emission_views
        if len(known_words) == 1:
            number = find(self.dictionary.index, known_words[0])
            places = slice(offsets[number], offsets[number + 1])
            return list(zip(tags[places], masses[places], contexts[places]))
        total: dict[int, float] = {}
        largest: dict[int, int] = {}  # by tag, a place in the emissions
        for word in known_words:
            number = find(self.dictionary.index, word)
            for place in range(offsets[number], offsets[number + 1]):
                tag = tags[place]
                total[tag] = total.get(tag, 0.0) + masses[place]
                if masses[place] > masses[largest.setdefault(tag, place)]:
                    largest[tag] = place
        return [(tag, total[tag], contexts[largest[tag]]) for tag in sorted(total)]

    @cached_property
    def _emission_views(self) -> tuple[Any, ...]:
        """Memoryviews, which give single items more quickly than arrays do."""
        word, tag, mass = self.emissions
        return offsets_of(np.bincount(word)).data, tag.data, mass.data, self.emission_contexts.data

    def _restricted_entries(self, requests: list[Request]) -> NewEntries:
        """For words whose tags are given. Even a known word needs a guess for those it lacks."""
        words = [request.case_variants[0] for request in requests]
        allowed = Categorical.of([request.tags for request in requests])
        # A constrained model scores only the tags that some of these words allow.
        tag_count = len(self.dictionary.tags)
        tags = sorted({*flatten(allowed.values)} if self.is_constrained else range(tag_count))
        penalty = penalties(allowed.values, tag_count).take(tags, 1).take(allowed.codes, 0)
        log_mass = self.guess_among(words, as_ints(tags)) + (penalty if self.is_constrained else 0)
        contexts = self.unknown_contexts(words).take(tags, 1)

        # A known word keeps its own emissions, and the guess fills in its other tags.
        known = (self.dictionary.numbers(words) >= 0).nonzero()[0]
        log_mass[known] = log(GUESS_WEIGHT * softmax(log_mass[known].astype(float)))
        column_of = dict(zip(tags, count()))
        for row in known.tolist():
            for tag, mass, context in self._merge_emissions(requests[row].case_variants):
                if not self.is_constrained or tag in (requests[row].tags or ()):
                    cell = row, column_of[tag]
                    log_mass[cell], contexts[cell] = math.log(mass), context

        log_mass = np.maximum(log_mass, log_mass.max(1, keepdims=True) - UNLIKELY) + penalty
        cutoff = self.cutoff if self.is_constrained else np.inf
        cells = word, column = _within(log_mass, cutoff).nonzero()
        return self._listed(word, as_ints(tags).take(column), log_mass[cells], contexts[cells])

    def _listed(self, word: Ints, tag: Ints, log_mass: Floats, context: Ints) -> NewEntries:
        """From (candidates,) arrays, in the order of the words."""
        state = tag if self.state_of_context is None else self.state_of_context.take(context)
        node = log_mass - self.log_divisor.take(state)
        return NewEntries(np.bincount(word).tolist(), state, node, context)


def _within(log_mass: Floats, cutoff: float) -> Bools:
    """Which guesses are close enough to the word's best. One at -inf never is."""
    return log_mass > np.maximum.reduce(log_mass, 1, keepdims=True) - GUESS_CUTOFF * cutoff
