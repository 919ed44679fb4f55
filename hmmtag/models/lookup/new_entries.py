"""Work out the candidate tags of the words that a model has no entry ready for."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import compress, count
from typing import TYPE_CHECKING, Any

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
from hmmtag.models.words.emissions import GUESS_WEIGHT
from hmmtag.spelling import find

if TYPE_CHECKING:
    from hmmtag.models.lookup.model import LookupModel

# Unknown words are pruned at this share of the usual cutoff. They have no contexts of their own, so
# their unlikely tags seldom win.
GUESS_CUTOFF = 0.75
# A tag that the user allows and the model does not gets a log score this far behind the best.
UNLIKELY = 20.0
WELL_KNOWN = 2  # uses of a word
WORDS_AT_ONCE = 2048


class EntryMaker:
    """Makes entries for known and unknown words, words in any letter case, and given tags."""

    def __init__(self, model: "LookupModel", cutoff: float) -> None:
        """Tags that are `cutoff` nats behind a word's best are dropped."""
        self.model, self.dictionary, self.cutoff = model, model.full_dictionary, cutoff
        self._log_state_mass = log(model.state_mass)

    def _listed(self, word: Ints, log_mass: Floats, context: Ints) -> NewEntries:
        """From (candidates,) arrays, in the order of the words.

        P(word | state) = the word's mass / the mass of all that the state emits
        """
        state = self.model.state_of_context.take(context)
        node = log_mass - self._log_state_mass.take(state)
        return NewEntries(np.bincount(word), state, node, context)

    def known_entries(self) -> NewEntries:
        """An entry for each word of the dictionary."""
        word, _, mass = self.model.emissions
        largest = group_max(mass, word, len(self.dictionary.words))
        kept = mass >= math.exp(-self.cutoff) * largest.take(word)
        return self._listed(word[kept], np.log(mass[kept]), self.model.emission_context[kept])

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
        if self.model.is_constrained and self._sure_tags[self.dictionary.index[word]] in allowed:
            return True
        return len(allowed) == 1 and any(one[0] in allowed for one in self._merge_emissions([word]))

    @cached_property
    def _sure_tags(self) -> list[int]:
        """Each word's commonest tag; -1 for a rare word."""
        words = self.dictionary
        return list(np.where(words.word_count >= WELL_KNOWN, words.commonest, -1).tolist())

    def _unknown_entries(self, words: list[str]) -> NewEntries:
        log_mass = self.model.guess(words)
        word, tag = _within(log_mass, self.cutoff).nonzero()
        context = self.model.unknown_contexts(words, word, tag)
        return self._listed(word, log_mass[word, tag], context)

    def _guessed_entries(self, requests: list[Request]) -> NewEntries:
        """For words that stand for several, some of which are unknown.

        Each tag gets the total mass, and the context of the word that has the most.
        """
        words = flatten(request.case_variants for request in requests)
        mass = self.model.case_shares(words)[:, None] * softmax(self.model.guess(words))
        contexts = self._contexts(words, np.arange(mass.shape[1]))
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
        return self._listed(word, log_mass[word, tag], contexts[row[largest], tag])

    def _contexts(self, words: list[str], tags: Ints) -> Ints:
        """(words, tags) as if the words were unknown."""
        return self.model.unknown_contexts(words, np.arange(len(words))[:, None], tags)

    def _merged_entries(self, requests: list[Request]) -> NewEntries:
        """For words that stand for several known ones, or for some of a known one's tags."""
        candidates = []
        for number, request in enumerate(requests):
            emissions = self._merge_emissions(request.case_variants)
            if request.tags is not None:
                emissions = [one for one in emissions if one[0] in request.tags]
            least = math.exp(-self.cutoff) * max([mass for _, mass, _ in emissions])
            candidates += [(number, mass, row) for _, mass, row in emissions if mass > least]
        word, masses, contexts = zip(*candidates)
        return self._listed(as_ints(word), np.log(masses), as_ints(contexts))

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
        word, tag, mass = self.model.emissions
        arrays = offsets_of(np.bincount(word)), tag, mass, self.model.emission_context
        return tuple(array.data for array in arrays)

    def _restricted_entries(self, requests: list[Request]) -> NewEntries:
        """For words whose tags are given. Even a known word needs a guess for those it lacks."""
        words = [request.case_variants[0] for request in requests]
        allowed = Categorical.of([request.tags for request in requests])
        # A constrained model scores only the tags that some of these words allow.
        tag_count = len(self.dictionary.tags)
        tags = sorted({*flatten(allowed.values)} if self.model.is_constrained else range(tag_count))
        penalty = penalties(allowed.values, tag_count).take(tags, 1).take(allowed.codes, 0)
        log_mass = self.model.guess_among(words, as_ints(tags))
        if self.model.is_constrained:
            log_mass = log_mass + penalty
        contexts = self._contexts(words, as_ints(tags))

        # A known word keeps its own emissions, and the guess fills in its other tags.
        known = (self.dictionary.numbers(words) >= 0).nonzero()[0]
        log_mass[known] = log(GUESS_WEIGHT * softmax(log_mass[known].astype(float)))
        column_of = dict(zip(tags, count()))
        for row in known.tolist():
            for tag, mass, context in self._merge_emissions(requests[row].case_variants):
                if not self.model.is_constrained or tag in (requests[row].tags or ()):
                    cell = row, column_of[tag]
                    log_mass[cell], contexts[cell] = math.log(mass), context

        log_mass = np.maximum(log_mass, log_mass.max(1, keepdims=True) - UNLIKELY) + penalty
        cutoff = self.cutoff if self.model.is_constrained else np.inf
        word, column = _within(log_mass, cutoff).nonzero()
        return self._listed(word, log_mass[word, column], contexts[word, column])


def _within(log_mass: Floats, cutoff: float) -> Bools:
    """Which guesses are close enough to the word's best. One at -inf never is."""
    return log_mass > np.maximum.reduce(log_mass, 1, keepdims=True) - GUESS_CUTOFF * cutoff
