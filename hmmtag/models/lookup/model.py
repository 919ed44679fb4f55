"""The part that the HMM and the baseline share: candidates from stored emissions and a guesser."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import lru_cache
from typing import cast

from hmmtag.arrays import (
    Floats,
    Ints,
    as_ints,
)
from hmmtag.categorical import MISSING, Categorical
from hmmtag.corpus.batch import Batch
from hmmtag.lattice.graph import Candidates, Lattice, Scores
from hmmtag.models.base import Allowed, Model
from hmmtag.models.lookup.entries import Entries, Key, Request
from hmmtag.models.lookup.new_entries import EntryMaker
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.emissions import Emissions


class LookupModel(Model):
    # True if every word comes with its allowed tags, and those are so many that they need pruning.
    is_constrained = False

    def __init__(
        self,
        dictionary: TagDictionary,
        emissions: Emissions,
        emission_context: Ints,
        state_of_context: Ints,
        state_mass: Floats,
    ) -> None:
        """A word under a tag has a context: a row of the scores, which also tells its state."""
        self.full_dictionary, self.tags, self.emissions = dictionary, dictionary.tags, emissions
        self.emission_context = emission_context  # (emissions,)
        self.state_of_context = state_of_context  # (contexts,)
        self.state_mass = state_mass  # (S,) all that each state emits
        self._entries: dict[float, Entries] = {}  # by cutoff

    @abstractmethod
    def scores(self, candidates: Candidates) -> Scores:
        """The candidates, with the scores of the ways between them."""

    @abstractmethod
    def unknown_contexts(self, words: list[str], word: Ints, tag: Ints) -> Ints:
        """The context of `words[word]` under `tag`. The two arrays may be any that broadcast."""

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

    def prepare(self) -> None:
        self.entries(self.pruning.cutoff)

    def entries(self, cutoff: float) -> Entries:
        if cutoff not in self._entries:
            maker = EntryMaker(self, cutoff)
            known = self.scores(Candidates.listed(len(self.state_mass), *maker.known_entries()))
            self._entries[cutoff] = Entries(self.full_dictionary.index, known, maker)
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


@lru_cache(maxsize=4096)
def _as_set(tags: tuple[int, ...]) -> frozenset[int]:
    """A key with hundreds of tags is quick to look up only if all share one set of them."""
    return frozenset(tags)


def _request(pair: tuple[Key, frozenset[int] | None]) -> Key:
    key, tags = pair
    case_variants = (key,) if isinstance(key, str) else key.case_variants
    return tuple.__new__(Request, (case_variants, tags))  # twice as quick as a call
