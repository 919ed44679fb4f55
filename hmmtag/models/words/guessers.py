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
    softmax,
    tally,
)
from hmmtag.fields import Fields
from hmmtag.linear import regression
from hmmtag.linear.features import Features, Hashes
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.evidence import Evidence, LexiconView
from hmmtag.models.words.tagsets import part_matrix
from hmmtag.models.words.word_features import WordFeatures, with_classes

RECIPE = regression.Recipe(passes=5, rate=0.12, dropout=0)
# Where a tag's score is a sum over its parts, a learning step moves every part. At the usual rate
# those steps add up, and the guesser would overrule a lexicon. With no lexicon it must learn all
# from the endings, and the usual rate is 2 points better on Hungarian and Turkish features.
RECIPE_FOR_PARTS = regression.Recipe(passes=4, rate=0.035, dropout=0.4)
BATCH = 256
MAX_TRAINING_WORDS = 100_000
MAX_SUFFIX = 10
EVIDENCE_WEIGHT = 0.75  # under 1, since a word's spelling often says the same
FROM_CORPUS = 1.7  # times as much for a lexicon from the corpus, which follows its conventions
DOUBT = 0.04  # the odds that are left to a tag which the lexicon does not support at all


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


class WithEvidence:
    """One of the simple guessers, times what a lexicon says."""

    def __init__(self, guesser: Guesser, evidence: Evidence, dictionary: TagDictionary) -> None:
        self._guesser, self._evidence, self._prior = guesser, evidence, _type_prior(dictionary)

    def __call__(self, words: Sequence[str]) -> Floats:
        view = self._evidence(words)
        # Long suffixes are all but certain of their tags, which would leave the lexicon no say.
        doubt = self._prior * view.shares.any(1, keepdims=True)
        return log(softmax(self._guesser(words)) + doubt) + _log_odds(view, self._prior)

    def fields(self) -> dict[str, Any]:
        return {}


def _type_prior(dictionary: TagDictionary) -> Floats:
    """(T,) each tag's share of the distinct words."""
    types = np.bincount(dictionary.commonest, minlength=len(dictionary.tags))
    return normalised(types + 1.0).astype(np.float32)


def _log_odds(view: LexiconView, prior: Floats) -> Floats:
    """(words, T) by how much the lexicon makes each tag likelier, plus a constant for each word."""
    odds: Floats = EVIDENCE_WEIGHT * np.log(view.shares / prior + DOUBT)
    return odds


class LogLinear:
    """Multinomial logistic regression on `WordFeatures`.

    With a lexicon, the scores start from its evidence, and the weights learn what is left over.
    One that was made from the corpus is hidden in training, and its evidence is added afterwards.
    """

    def __init__(self, dictionary: TagDictionary, evidence: Evidence | None) -> None:
        self._word_features, self._evidence = WordFeatures(dictionary), evidence
        self._prior = _type_prior(dictionary)
        self._features: Features
        self.weights: Floats  # (features, parts)
        self._parts: Floats | None  # (parts, T), or None where each tag is its own only part

    def _describe(
        self, words: Sequence[str], tags: Ints | None, evidence: Evidence | None
    ) -> tuple[Hashes, Floats | None]:
        """(words, templates) hashes, and with a lexicon (words, tags) scores to start from."""
        hashes = self._word_features(words)
        if evidence is None:
            return hashes, None
        view = evidence(words, tags)
        prior = self._prior if tags is None else self._prior.take(tags)
        if evidence.is_from_corpus:
            return hashes, FROM_CORPUS * _log_odds(view, prior)
        return with_classes(hashes, view.classes), _log_odds(view, prior)

    @classmethod
    def fit(
        cls,
        dictionary: TagDictionary,
        seed: int,
        compact: bool = False,
        evidence: Evidence | None = None,
    ) -> Self:
        """A compact one drops the features of a single word, and has coarse weights."""
        guesser = cls(dictionary, evidence)
        chosen = dictionary.rare.nonzero()[0]
        chosen = np.random.default_rng(seed).permutation(chosen)[:MAX_TRAINING_WORDS]
        words = [dictionary.words[word] for word in chosen.tolist()]
        shown = None if evidence and evidence.is_from_corpus else evidence
        hashes, start = guesser._describe(words, None, shown)
        guesser._features = features = Features.learn(hashes, least=2 if compact else 1)
        numbers = features.numbers(hashes)
        size = min(BATCH, max(len(chosen) // 40, 8))
        runs = [slice(first, first + size) for first in range(0, len(chosen), size)]
        batches = [regression.Minibatch.of(numbers[:, run], run) for run in runs]
        rare_pairs = dictionary.rare[dictionary.word]
        guesser._parts = parts = part_matrix(dictionary.tags, group_sum(rare_pairs, dictionary.tag))

        def loss(scores: Floats, run: slice) -> Floats:
            scores = scores if parts is None else scores @ parts
            scores = scores if start is None else scores + start[run]
            errors = regression.softmax_loss(scores, dictionary.targets(chosen[run]))
            return errors if parts is None else errors @ parts.T

        shape = features.size, len(dictionary.tags if parts is None else parts)
        has_features = shown and any(label.parts() for label in shown.lexicon.tables.labels)
        recipe = RECIPE_FOR_PARTS if parts is not None and compact and has_features else RECIPE
        *_, weights = regression.fit(shape, batches, loss, recipe, seed)
        guesser.weights = regression.rounded(regression.coarse(weights) if compact else weights)
        return guesser

    def __call__(self, words: Sequence[str], tags: Ints | None = None) -> Floats:
        """With `tags`, only those columns are worked out."""
        hashes, start = self._describe(words, tags, self._evidence)
        scores = regression.scores(self.weights, self._features.numbers(hashes))
        if self._parts is not None:
            scores = scores @ (self._parts if tags is None else self._parts.take(tags, 1))
        elif tags is not None:
            scores = scores.take(tags, 1)
        return scores if start is None else scores + start

    def fields(self) -> dict[str, Any]:
        weights = regression.to_stored(self.weights)
        return {"features": self._features.fields(), "weights": weights, "parts": self._parts}

    @classmethod
    def restore(cls, fields: Fields, dictionary: TagDictionary, evidence: Evidence | None) -> Self:
        guesser, outputs = cls(dictionary, evidence), len(dictionary.tags)
        guesser._features = Features.restore(fields.section("features"))
        parts = fields.floats("parts", (-1, outputs), dtype="f4") if "parts" in fields else None
        shape = guesser._features.size, outputs if parts is None else len(parts)
        guesser.weights, guesser._parts = fields.narrow_ints("weights", shape), parts
        return guesser


def fit_guesser(
    kind: str, dictionary: TagDictionary, evidence: Evidence | None, seed: int, compact: bool
) -> Guesser:
    if kind == "loglinear":
        return LogLinear.fit(dictionary, seed, compact, evidence)
    guesser = Suffixes(dictionary) if kind == "suffix" else Uniform(dictionary)
    return WithEvidence(guesser, evidence, dictionary) if evidence else guesser


def restore_guesser(
    kind: str, dictionary: TagDictionary, evidence: Evidence | None, fields: Fields
) -> Guesser:
    if kind == "loglinear":
        return LogLinear.restore(fields, dictionary, evidence)
    # The others are functions of the counts alone.
    return fit_guesser(kind, dictionary, evidence, seed=0, compact=False)
