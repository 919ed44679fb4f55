"""Word clusters from raw text: words that have like neighbours are alike."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from hmmtag.arrays import Floats, Ints, ints
from hmmtag.corpus.batch import Batch
from hmmtag.fields import Fields
from hmmtag.models.discriminative.window import shifted

WORDS, NEIGHBOURS, DIMENSIONS = 30_000, 400, 60
SIZES = (40, 200, 800)  # of the clusterings; a word has a cluster in each
WORDS_PER_CLUSTER = 8  # at least
ROUNDS = 12
CAPITAL_STEPS = (0.03, 0.2, 0.5, 0.8, 0.97)


class Clusters(NamedTuple):
    rows: dict[str, int]  # by word, in lower case
    # (words + 1, 4) from 1: the word's three clusters, and how often it is capitalised, in steps.
    # The last row, of zeros, is for all other words.
    clusters: Ints

    def hints(self, batch: Batch) -> list[Ints]:
        """Whole numbers for each token: its clusters, its neighbours', and pairs of these."""
        values, codes = batch.words
        row = ints(self.rows.get(word.lower(), -1) for word in values)
        coarse, medium, fine, capitals = self.clusters.take(row, 0).take(codes, 0).T
        is_capitalised = ints(word[:1].isupper() for word in values).take(codes)
        outside = max(SIZES) + 1

        def at(values: Ints, offset: int) -> Ints:
            return shifted(values, batch.lengths, offset, outside)

        before, after = at(coarse, -1), at(coarse, 1)
        pairs = [
            (coarse, is_capitalised),
            (medium, is_capitalised),
            (capitals, is_capitalised + 2 * (before == outside)),
            (before, coarse),
            (coarse, after),
            (before, after),
        ]
        return [
            *(first * (outside + 1) + second for first, second in pairs),
            fine,
            *(at(clusters, offset) for clusters in (medium, fine) for offset in (-1, 1)),
            *(at(coarse, offset) for offset in (-2, 2)),
        ]

    @classmethod
    def learn(
        cls, words: Sequence[str], uses: Counter[str], text: Iterable[Batch], seed: int
    ) -> Self:
        """`words` are in lower case, commonest first. `uses` counts words as they were written."""
        index = {word: number for number, word in enumerate(words[:WORDS])}
        vectors = _reduce(_neighbour_counts(index, text))
        random = np.random.default_rng(seed)
        clusters = np.zeros((len(index) + 1, len(SIZES) + 1), np.intp)
        for column, size in enumerate(SIZES if index else ()):
            count = max(min(size, len(index) // WORDS_PER_CLUSTER), 1)
            clusters[:-1, column] = 1 + _k_means(vectors, count, random)
        lower, capitalised = (
            ints(uses[case(word)] for word in index) for case in (str, str.capitalize)
        )
        shares = capitalised / np.maximum(lower + capitalised, 1)
        clusters[:-1, -1] = 1 + np.searchsorted(CAPITAL_STEPS, shares)
        return cls(index, clusters)

    def fields(self) -> dict[str, Any]:
        return {"words": list(self.rows), "clusters": self.clusters}

    @classmethod
    def restore(cls, fields: Fields) -> Self:
        words = fields.strings("words")
        clusters = fields.ints("clusters", (len(words) + 1, len(SIZES) + 1), max(SIZES) + 1)
        return cls({word: number for number, word in enumerate(words)}, clusters)


def _neighbour_counts(index: dict[str, int], text: Iterable[Batch]) -> Floats:
    """(words, 2 * neighbours) how often each common word, or a sentence's edge, is on each side."""
    width = NEIGHBOURS + 1
    counts = np.zeros((len(index), 2 * width), np.float32)
    for batch in text:
        values, codes = batch.words
        word = ints(index.get(value.lower(), -1) for value in values).take(codes)
        as_neighbour = np.where(word < NEIGHBOURS, word, -1)
        for side, offset in enumerate((-1, 1)):
            neighbour = shifted(as_neighbour, batch.lengths, offset, NEIGHBOURS)
            seen = (word >= 0) & (neighbour >= 0)
            np.add.at(
                counts.ravel(), (2 * word[seen] + side) * width + neighbour[seen], np.float32(1)
            )
    return counts


def _reduce(counts: Floats) -> Floats:
    """(words, DIMENSIONS) unit vectors along the main directions, by SVD."""
    rows = _unit(np.sqrt(counts, out=counts))
    _, directions = np.linalg.eigh(rows.T @ rows)
    return _unit(rows @ directions[:, -DIMENSIONS:])


def _unit(vectors: Floats) -> Floats:
    vectors /= np.maximum(np.sqrt(np.einsum("ij,ij->i", vectors, vectors)), 1e-9)[:, None]
    return vectors


def _k_means(vectors: Floats, count: int, random: "np.random.Generator") -> Ints:
    """Each vector's cluster. The centres start at common words, whose vectors are the surest."""
    centres = vectors[random.permutation(min(len(vectors), WORDS_PER_CLUSTER * count))[:count]]
    for _ in range(ROUNDS):
        parts = np.array_split(vectors, len(vectors) // 5000 + 1)
        nearest: Ints = np.concatenate([(part @ centres.T).argmax(1) for part in parts])
        centres = np.zeros_like(centres)
        np.add.at(centres, nearest, vectors)
        centres = _unit(centres)
    return nearest
