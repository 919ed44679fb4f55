"""What every model offers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self, TypeAlias

import numpy as np

from hmmtag.arrays import Bools, Floats, Ints, log
from hmmtag.categorical import MISSING, Categorical
from hmmtag.corpus.batch import Batch
from hmmtag.lattice.graph import DEFAULT, Lattice, Pruning, Scores, Transitions
from hmmtag.lexicon.lookup import Lexicon
from hmmtag.models.hmm.states import States
from hmmtag.models.lookup.forms import LookupForms
from hmmtag.models.lookup.respelling import Respeller
from hmmtag.models.options import Options
from hmmtag.models.words.counts import Counts, merged
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.letter_case import capital_share
from hmmtag.progress import Progress

# For each token, the only tags that it may take, in order; missing where it may take any.
Allowed: TypeAlias = Categorical[tuple[int, ...]]


class TrainingData(NamedTuple):
    """All that a method may learn from."""

    counts: Counts  # of the tagged corpus
    corpus: Batch  # its sentences; empty unless the method `needs_sentences`
    lexicon: Lexicon | None = None
    dev_accuracy: "Callable[[Model], float] | None" = None
    base: "Model | None" = None  # a model of the same method, which the corpus is to add to
    states: States | None = None  # for an HMM; `counts` then has these in place of tags

    @property
    def counts_with_base(self) -> Counts:
        earlier = self.base and self.base.counts
        return merged(earlier, self.counts) if earlier else self.counts


class Model(ABC):
    # True for a method that passes over the sentences many times. A dev set can then stop it, but
    # it cannot be updated, since a model keeps only counts.
    needs_sentences: ClassVar[bool] = False

    options: Options
    tags: list[str]
    transitions: Transitions
    pruning: Pruning = DEFAULT
    takes_any_word = True  # False for a hand-written model with a closed set of symbols
    as_written = False  # True for a model of format version 1, which uses no `lookup_forms`
    batch_tokens = 300_000  # in one lattice; fewer where a token needs much memory
    # Of the tagged training corpus, which a hand-written model lacks:
    counts: Counts | None = None
    dictionary: TagDictionary | None = None
    lexicon: Lexicon | None = None
    full_dictionary: TagDictionary  # with any words learned from untagged text
    # For tags that mark spans, (T + 1, T + 1): may this tag follow that one?
    valid_pairs: Bools | None = None

    @classmethod
    @abstractmethod
    def train(cls, data: TrainingData, options: Options, progress: Progress) -> Self:
        """A model of this method, learned from a tagged corpus."""

    @abstractmethod
    def lattice(self, batch: Batch, cutoff: float, allowed: Allowed | None = None) -> Lattice:
        """Each word's scored candidate tags, less those `cutoff` nats behind its best."""

    @abstractmethod
    def fields(self) -> dict[str, Any]:
        """What a model file must hold beside the options and the counts."""

    @property
    def saved_counts(self) -> Counts | None:
        return self.counts

    @cached_property
    def states(self) -> States:
        return States(self.tags)

    @cached_property
    def tag_transitions(self) -> Transitions:
        """Between tags, even where `transitions` are between finer states."""
        return self.transitions

    @property
    def penalty(self) -> Floats:
        """(T + 1, T + 1) first-order log scores: -inf for a pair that spans forbid, else 0."""
        size = len(self.tags) + 1
        return np.zeros((size, size)) if self.valid_pairs is None else log(1.0 * self.valid_pairs)

    @cached_property
    def lookup_forms(self) -> LookupForms | None:
        """None for a model that takes words as they are written."""
        if self.as_written or self.options.is_reference or self.saved_counts is None:
            return None
        return LookupForms(self.full_dictionary)

    @cached_property
    def capital_share(self) -> float:
        assert self.counts
        return capital_share(self.counts, self.full_dictionary)

    def case_shares(self, words: list[str]) -> Floats:
        """(words,) for the spellings of an unknown word: how many rare words have their case."""
        capitals = self.capital_share
        return np.array([capitals if word[0].isupper() else 1 - capitals for word in words])

    @cached_property
    def respeller(self) -> Respeller | None:
        """None unless the model looks words up in other forms, and its language has accents."""
        return Respeller.of(self.full_dictionary, self.lexicon) if self.lookup_forms else None

    def with_spellings(self, batch: Batch) -> Batch:
        """The batch must have whole paragraphs, or have had this done while it had them."""
        if batch.spellings is not None or not batch.size or self.respeller is None:
            return batch
        return batch._replace(spellings=self.respeller(batch))

    def prepare(self) -> None:  # noqa: B027
        """Build now what the first lattice would have to, so that workers can share it."""

    def known(self, words: Sequence[str]) -> Bools:
        assert self.dictionary
        return self.dictionary.numbers(words) >= 0

    def guessed(self, words: Sequence[str]) -> Bools:
        """Which words neither the tagged corpus nor any raw text has taught."""
        return self.full_dictionary.numbers(words) < 0 if self.dictionary else ~self.known(words)

    def likeliest_tags(self, words: Sequence[str]) -> list[int]:
        """Each word's tag out of context, which is quick to get."""
        return self.full_dictionary.baseline(words)

    def factors(
        self, scores: Scores, older: Ints, previous: Ints, current: Ints
    ) -> tuple[Floats, Floats]:
        """Each edge's log score as the tags' part and the word's part."""
        emission = scores.candidates.node[current]
        return scores.edges(older, previous, current) - emission, emission


class Generative(Model):
    """An HMM: a path's score is log P(words, tags), less what `word_costs` charges."""

    symbols: list[str]  # the words that it can generate by name

    def log_normaliser(self, context: Ints, group: Ints | int) -> Floats:
        """The log of the sum that normalises the transition out of a word in this context.

        To save a step in the search, it has been subtracted from `Scores.before` already.
        """
        return np.zeros(len(context))

    def word_costs(self, words: Sequence[str]) -> list[float]:
        """The part of each word's -log emission that no tag changes, and the lattice omits."""
        return [0.0] * len(words)

    def factors(
        self, scores: Scores, older: Ints, previous: Ints, current: Ints
    ) -> tuple[Floats, Floats]:
        _, tag, node, context = scores.candidates
        group = scores.transitions.group
        transition = (
            scores.transitions.scores(tag[older], tag[previous], tag[current])
            + scores.after[context[previous], group[tag[current]]]
            - self.log_normaliser(context[previous], group[tag[older]])
        )
        place = context[current], group[tag[previous]]
        return transition, node[current] + scores.before[place] + self.log_normaliser(*place)


def restrict(node: Floats, allowed: Allowed | None) -> Floats:
    """(tokens, T) log scores with -inf for each tag that is not allowed."""
    if allowed is None:
        return node
    return node + penalties(allowed.values, node.shape[1]).take(allowed.codes, 0)


def penalties(allowed: Sequence[Iterable[int]], tag_count: int) -> Floats:
    """(sets of tags + 1, T) 0 for an allowed tag and else -inf. The last row allows all tags."""
    rows = np.full((len(allowed) + 1, tag_count), -np.inf, np.float32)
    for row, tags in zip(rows, allowed):
        row[list(tags)] = 0
    rows[MISSING] = 0
    return rows
