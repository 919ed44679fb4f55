"""Guess P(tag | spelling) for a word that training never saw. All learn from the rare words."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from typing import Any, Protocol, Self

import numpy as np

from hmmtag.arrays import (
    Floats,
    Ints,
    group_sum,
    ints,
    items_of,
    log,
    normalised,
    offsets_of,
    ranges,
    tally,
)
from hmmtag.fields import Fields
from hmmtag.linear import regression
from hmmtag.linear.features import Features
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.spelling import Spelling
from hmmtag.models.words.tagsets import part_matrix

RECIPE = regression.Recipe(passes=5, rate=0.12, dropout=0)
BATCH = 256
MAX_TRAINING_WORDS = 100_000
MAX_SUFFIX = 10


class Guesser(Protocol):
    def __call__(self, words: Sequence[str]) -> Floats:
        """(words, T) log P(tag | spelling), plus a constant for each word: `softmax` removes it."""

    def fields(self) -> dict[str, Any]:
        """What a model file must hold beside the counts."""


class Uniform:
    """Spelling says nothing: the guess is P(tag), so every tag emits the word alike."""

    def __init__(self, dictionary: TagDictionary) -> None:
        self._prior = log(dictionary.tag_count)

    def __call__(self, words: Sequence[str]) -> Floats:
        return np.tile(self._prior, (len(words), 1))

    def fields(self) -> dict[str, Any]:
        return {}


class Suffixes:
    """TnT's model (Brants 2000), with capitalised and other words kept apart.

    P(tag | last i letters) = (its share among them + θ P(tag | last i - 1 letters)) / (1 + θ)
    """

    def __init__(self, dictionary: TagDictionary) -> None:
        prior = normalised(dictionary.tag_count)
        self._theta = float(prior.std(ddof=1)) if len(prior) > 1 else 0.0
        self._theta = max(self._theta, 0.01)  # equally common tags would switch smoothing off
        pairs = dictionary.rare[dictionary.word].nonzero()[0]
        rare_counts = group_sum(dictionary.count[pairs], dictionary.tag[pairs], len(prior))
        self._prior = normalised(rare_counts)

        numbering: dict[str, int] = defaultdict(count().__next__)
        keys = [_suffixes(dictionary.words[word]) for word in dictionary.word[pairs].tolist()]
        suffix = ints(numbering[key] for word_keys in keys for key in word_keys)
        pairs = pairs.repeat([*map(len, keys)])
        cells, cell = np.unique(suffix * len(prior) + dictionary.tag[pairs], return_inverse=True)
        counts = group_sum(dictionary.count[pairs], cell)
        # A ragged table: the tags of each suffix, and their shares.
        suffix, self._tag = np.divmod(cells, len(prior))
        self._share = counts / group_sum(counts, suffix)[suffix]
        self._offsets, self._numbers = offsets_of(np.bincount(suffix)), dict(numbering)

    def __call__(self, words: Sequence[str]) -> Floats:
        # The recursion unrolled: a suffix j letters short of the longest known weighs kept ** j.
        chains = [[n for n in map(self._numbers.get, _suffixes(w)) if n is not None] for w in words]
        depth, suffix = ints(map(len, chains)), ints(n for chain in chains for n in chain)
        exponent, word = ranges(1 - depth, depth)
        kept = self._theta / (1 + self._theta)
        cell, owner = items_of(self._offsets, suffix)
        shares = self._share[cell] * (1 - kept) * kept ** -exponent[owner]
        guess = tally(word[owner], self._tag[cell], shares, (len(words), len(self._prior)))
        return log(guess + kept ** depth[:, None] * self._prior)

    def fields(self) -> dict[str, Any]:
        return {}


def _suffixes(word: str) -> list[str]:
    case = "X" if word[:1].isupper() else "x"
    return [case + word[len(word) - size :] for size in range(min(len(word), MAX_SUFFIX) + 1)]


class LogLinear:
    """Multinomial logistic regression on `Spelling`'s features."""

    def __init__(
        self, spelling: Spelling, features: Features, weights: Floats, parts: Floats | None
    ) -> None:
        self._spelling, self._features = spelling, features
        self.weights = weights  # (features, parts)
        self._parts = parts  # (parts, T), or None where each tag is its own only part

    @classmethod
    def fit(cls, dictionary: TagDictionary, seed: int, compact: bool = False) -> Self:
        """A compact one drops the features of a single word, and has coarse weights."""
        chosen = dictionary.rare.nonzero()[0]
        chosen = np.random.default_rng(seed).permutation(chosen)[:MAX_TRAINING_WORDS]
        spelling = Spelling(dictionary)
        hashes = spelling([dictionary.words[word] for word in chosen.tolist()])
        features = Features.learn(hashes, least=2 if compact else 1)
        numbers = features.numbers(hashes)
        size = min(BATCH, max(len(chosen) // 40, 8))
        batches = [
            regression.Batch.of(numbers[:, start : start + size], chosen[start : start + size])
            for start in range(0, len(chosen), size)
        ]
        rare_pairs = dictionary.rare[dictionary.word]
        parts = part_matrix(dictionary.tags, group_sum(rare_pairs, dictionary.tag))
        # A word weighs count ** 0.3, shared among its tags.
        target = dictionary.count * dictionary.word_count[dictionary.word] ** (0.3 - 1)

        def loss(scores: Floats, words: Ints) -> Floats:
            pair, word = items_of(dictionary.offsets, words)
            targets = np.zeros((len(words), len(dictionary.tags)), np.float32)
            targets[word, dictionary.tag[pair]] = target[pair]
            if parts is None:
                return regression.softmax_loss(scores, targets)
            return regression.softmax_loss(scores @ parts, targets) @ parts.T

        shape = features.size, len(dictionary.tags if parts is None else parts)
        *_, weights = regression.fit(shape, batches, loss, RECIPE, seed)
        weights = regression.coarse(weights) if compact else weights
        return cls(spelling, features, regression.rounded(weights), parts)

    def __call__(self, words: Sequence[str]) -> Floats:
        scores = regression.scores(self.weights, self._features.numbers(self._spelling(words)))
        return scores if self._parts is None else scores @ self._parts

    def fields(self) -> dict[str, Any]:
        weights = regression.stored(self.weights)
        return {"features": self._features.fields(), "weights": weights, "parts": self._parts}

    @classmethod
    def restore(cls, fields: Fields, dictionary: TagDictionary) -> Self:
        spelling, outputs = Spelling(dictionary), len(dictionary.tags)
        features = Features.restore(fields.section("features"))
        parts = fields.floats("parts", (-1, outputs), dtype="f4") if "parts" in fields else None
        shape = features.size, outputs if parts is None else len(parts)
        return cls(spelling, features, regression.restored(fields, "weights", shape), parts)


def fit_guesser(kind: str, dictionary: TagDictionary, seed: int, compact: bool = False) -> Guesser:
    if kind == "loglinear":
        return LogLinear.fit(dictionary, seed, compact)
    return Suffixes(dictionary) if kind == "suffix" else Uniform(dictionary)


def restore_guesser(kind: str, dictionary: TagDictionary, fields: Fields) -> Guesser:
    if kind == "loglinear":
        return LogLinear.restore(fields, dictionary)
    return fit_guesser(kind, dictionary, 0)  # these are functions of the counts alone
