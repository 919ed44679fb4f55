"""What the feature-based taggers share: scoring tokens, early stopping, and storage."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from copy import copy
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from hmmtag.arrays import Floats, Ints, flatten, ints, log, normalised, offsets_of, softmax
from hmmtag.categorical import MISSING
from hmmtag.corpus.batch import Batch
from hmmtag.errors import ModelError
from hmmtag.fields import Fields
from hmmtag.lattice.graph import Lattice
from hmmtag.lexicon.lookup import Lexicon
from hmmtag.linear import regression
from hmmtag.linear.features import Features, Hashes
from hmmtag.models.base import Allowed, Model, TrainingData
from hmmtag.models.discriminative.lexicon_hints import class_hints
from hmmtag.models.discriminative.window import Window
from hmmtag.models.options import Options
from hmmtag.models.words.counts import Counts
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.tagsets import span_rules
from hmmtag.progress import Progress

MAX_TAGS = 150
LEAST = 2  # a feature is kept only if this many tokens have it
SCORES_AT_ONCE = 2_000_000  # tokens times tags
MAX_PASSES, PATIENCE = 30, 3  # with a dev set


class Examples(NamedTuple):
    lengths: Ints  # (sentences,)
    tags: Ints  # (tokens,) T + 1 where a word is not annotated


class Discriminative(Model):
    needs_sentences = True
    recipe: ClassVar[regression.Recipe]
    dictionary: TagDictionary
    counts: Counts
    features: Features
    weights: Floats  # (features, T)
    tag_weights: Floats  # (rows, T or T + 1) for features of the neighbouring tags

    def __init__(self, counts: Counts, options: Options, lexicon: Lexicon | None = None) -> None:
        if len(counts.tags) > MAX_TAGS:
            raise ModelError(
                f"{len(counts.tags):,} tags are too many for {options.method}, whose limit is "
                f"{MAX_TAGS}; use --method hmm"
            )
        self.options, self.counts, self.tags = options, counts, counts.tags
        self.lexicon = lexicon
        self.dictionary = self.full_dictionary = TagDictionary.of(counts)
        self.batch_tokens = SCORES_AT_ONCE // max(len(self.tags), 20)
        self.window = Window(self.dictionary)
        rules = span_rules(counts)
        self.valid_pairs = rules.allowed if rules else None

    @abstractmethod
    def passes(
        self, numbers: Ints, examples: Examples, recipe: regression.Recipe
    ) -> Iterator[tuple[Floats, Floats]]:
        """Fit the model, giving `weights` and `tag_weights` after each pass."""

    @abstractmethod
    def lattice_from(
        self, node: Floats, lengths: Ints, cutoff: float, allowed: Allowed | None
    ) -> Lattice:
        """The lattice, given each token's (tokens, T) scores from the words alone."""

    @abstractmethod
    def tag_weights_shape(self) -> tuple[int, int]: ...

    def hints(self, batch: Batch) -> list[Ints]:
        """Whole numbers for each token, which serve as further features."""
        return self.lexicon_hints(batch, self.lexicon)

    def lexicon_hints(self, batch: Batch, lexicon: Lexicon | None) -> list[Ints]:
        return class_hints(lexicon, batch) if lexicon else []

    @property
    def training_lexicon(self) -> Lexicon | None:
        return self.lexicon and self.lexicon.for_training(self.dictionary.rare_words)

    def training_hints(self, corpus: Batch, progress: Progress) -> list[Ints]:
        return self.lexicon_hints(corpus, self.training_lexicon)

    def set_weights(self, weights: Floats, tag_weights: Floats) -> None:
        self.weights, self.tag_weights = weights, tag_weights

    @classmethod
    def train(cls, data: TrainingData, options: Options, progress: Progress) -> Self:
        return cls(data.counts, options, data.lexicon).fit(data.corpus, data.dev_accuracy, progress)

    def fit(
        self,
        corpus: Batch,
        dev_accuracy: Callable[[Model], float] | None,
        progress: Progress,
    ) -> Self:
        """With a dev set, stop when the accuracy on it stops rising, and keep the best pass."""
        names, codes = corpus.given_tags
        tags = ints([*map(self.tags.index, names), self.counts.gap]).take(codes)
        examples = Examples(corpus.lengths, tags)
        groups = self.window(corpus, self.training_hints(corpus, progress))
        hashes = np.hstack([hashes if item is None else hashes[item] for hashes, item in groups])
        least = LEAST if self.valid_pairs is None else 1  # a name may come only once
        self.features = Features.learn(hashes, least)
        numbers = self.features.numbers(hashes)
        del groups, hashes
        recipe = self.recipe._replace(passes=MAX_PASSES) if dev_accuracy else self.recipe
        best, best_accuracy, best_pass = self, -np.inf, 0
        passes = progress(self.passes(numbers, examples, recipe), "training", recipe.passes)
        for number, weights in enumerate(passes, 1):
            if dev_accuracy or number == recipe.passes:
                self.set_weights(*map(regression.rounded, weights))
            if not dev_accuracy:
                continue
            accuracy = dev_accuracy(self)
            if accuracy > best_accuracy:
                best, best_accuracy, best_pass = copy(self), accuracy, number
            elif number >= best_pass + PATIENCE:
                break
        return best

    def lattice(self, batch: Batch, cutoff: float, allowed: Allowed | None = None) -> Lattice:
        return self.lattice_from(self.word_scores(batch), batch.lengths, cutoff, allowed)

    def word_scores(self, batch: Batch) -> Floats:
        """(tokens, T) what the features of the words say, before any tag is seen."""
        total = np.zeros((batch.size, len(self.tags)), np.float32)
        for hashes, item in self.window(batch, self.hints(batch)):
            scores = self._scores(hashes)
            total += scores if item is None else scores.take(item, 0)
        if batch.case_variants and batch.case_variants.values:
            tokens = (batch.case_variants.codes != MISSING).nonzero()[0]
            gains = self._gain_from_variants(batch.case_variants.values)
            total[tokens] += gains[batch.case_variants.codes[tokens]]
        return total

    def _scores(self, hashes: Hashes) -> Floats:
        return regression.scores(self.weights, self.features.numbers(hashes))

    def _gain_from_variants(self, case_variants: list[tuple[str, ...]]) -> Floats:
        """(words, T) what a word gains by being a mixture of its spellings, and not the first."""
        words, sizes = flatten(case_variants), ints(map(len, case_variants))
        first, number = offsets_of(sizes)[:-1], self.dictionary.numbers(words)
        shares = softmax(self._scores(self.window.of_words_alone(words)).astype(float))
        assert self.lookup_forms
        uses = np.where(
            number >= 0,
            self.dictionary.word_count[number],
            self.case_shares(words),
        )
        mixture = normalised(np.add.reduceat(shares * uses[:, None], first))
        return regression.rounded(log(mixture) - log(shares[first]))

    def fields(self) -> dict[str, Any]:
        return {
            "features": self.features.fields(),
            "weights": regression.to_stored(self.weights),
            "tag_weights": regression.to_stored(self.tag_weights),
        }

    @classmethod
    def restore(
        cls, fields: Fields, counts: Counts, options: Options, lexicon: Lexicon | None
    ) -> Self:
        model = cls(counts, options, lexicon)
        model.features = Features.restore(fields.section("features"))
        model.set_weights(
            fields.narrow_ints("weights", (model.features.size, len(model.tags))),
            regression.restore(fields, "tag_weights", model.tag_weights_shape()),
        )
        return model
