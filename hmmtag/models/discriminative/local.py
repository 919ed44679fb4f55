"""Taggers made of one classifier for each token. They differ in which tags it is shown.

    maxent          P(tag | words)
    memm            P(tag | words, the two tags before)
    bidirectional   P(tag | words, the tag before, the tag after)

Viterbi finds the tags with the largest product of these.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from hmmtag.arrays import Floats, Ints, log, softmax
from hmmtag.lattice.graph import BOUNDARY, Lattice, Scores, Transitions, matrix_lattice
from hmmtag.lexicon.lookup import Lexicon
from hmmtag.linear import regression
from hmmtag.models.base import Allowed, restrict
from hmmtag.models.discriminative.base import Discriminative, Examples
from hmmtag.models.discriminative.window import shifted
from hmmtag.models.options import Options
from hmmtag.models.words.counts import Counts

BATCH, FEWEST_BATCHES = 512, 40
EDGES_AT_ONCE = 20_000


class Maxent(Discriminative):
    recipe = regression.Recipe(passes=8, rate=0.1, dropout=0.15)

    def __init__(self, counts: Counts, options: Options, lexicon: Lexicon | None = None) -> None:
        super().__init__(counts, options, lexicon)
        self.transitions = Transitions.first_order(self.penalty)

    def tag_weights_shape(self) -> tuple[int, int]:
        return 0, len(self.tags)

    def with_tag_features(self, numbers: Ints, examples: Examples) -> Ints:
        return numbers

    def passes(
        self, numbers: Ints, examples: Examples, recipe: regression.Recipe
    ) -> Iterator[tuple[Floats, Floats]]:
        tags, size, boundary = examples.tags, self.features.size, len(self.tags)
        numbers = self.with_tag_features(numbers, examples)
        tagged = (tags < boundary).nonzero()[0]
        batches = regression.shuffled_minibatches(
            numbers[:, tagged], tags[tagged], BATCH, FEWEST_BATCHES, self.options.seed
        )
        one_hot = np.eye(boundary, dtype=np.float32)

        def loss(scores: Floats, truth: Ints) -> Floats:
            return regression.softmax_loss(scores, one_hot[truth])

        shape = size + self.tag_weights_shape()[0], boundary
        for weights in regression.fit(shape, batches, loss, recipe, self.options.seed):
            yield weights[:size], weights[size:]

    def lattice_from(
        self, node: Floats, lengths: Ints, cutoff: float, allowed: Allowed | None
    ) -> Lattice:
        node = restrict(_log_softmax(node), allowed)
        return matrix_lattice(node, self.transitions, lengths, cutoff)


class Memm(Maxent):
    offsets = (-2, -1)  # of the tags that the classifier sees

    def __init__(self, counts: Counts, options: Options, lexicon: Lexicon | None = None) -> None:
        super().__init__(counts, options, lexicon)
        self.transitions = self.transitions._replace(order=2)

    def tag_weights_shape(self) -> tuple[int, int]:
        size = len(self.tags) + 2  # with the boundary, and "not annotated"
        return 2 * size + size * size, len(self.tags)

    def tag_features(self, first: Ints, second: Ints) -> Ints:
        """(3, items) rows of `tag_weights`: for each of the two tags, and for the pair."""
        size = len(self.tags) + 2
        return np.stack([first, size + second, 2 * size + first * size + second])

    def with_tag_features(self, numbers: Ints, examples: Examples) -> Ints:
        seen = (shifted(examples.tags, examples.lengths, at, len(self.tags)) for at in self.offsets)
        return np.concatenate([numbers, self.features.size + self.tag_features(*seen)])

    def lattice_from(
        self, node: Floats, lengths: Ints, cutoff: float, allowed: Allowed | None
    ) -> Lattice:
        # The words alone choose the candidates, with a margin for what the tags may add.
        alone = restrict(_log_softmax(node), allowed)
        lattice = matrix_lattice(alone, self.transitions, lengths, 1.5 * cutoff)
        candidates = lattice.scores.candidates
        token = np.arange(-1, len(node)).repeat(np.diff(candidates.offsets))
        extra = partial(self._extra, node, token, lattice.scores)
        return lattice._replace(scores=replace(lattice.scores, extra=extra))

    def _roles(self, older: Ints, previous: Ints, current: Ints) -> tuple[Ints, Ints, Ints]:
        """Of an edge's candidates, the one that is classified and the two that it is shown."""
        return current, older, previous

    def _extra(
        self, node: Floats, token: Ints, scores: Scores, older: Ints, previous: Ints, current: Ints
    ) -> Floats:
        """The classifier's log probability, in place of the node score that stood in for it."""
        _, tag, node_score, _ = scores.candidates
        subject, first, second = self._roles(older, previous, current)
        result = np.zeros(len(subject))
        real = (subject != BOUNDARY).nonzero()[0]
        for start in range(0, len(real), EDGES_AT_ONCE):
            edge = real[start : start + EDGES_AT_ONCE]
            features = self.tag_features(tag[first[edge]], tag[second[edge]])
            logits = node[token[subject[edge]]] + regression.scores(self.tag_weights, features)
            result[edge] = _log_softmax(logits)[np.arange(len(edge)), tag[subject[edge]]]
        return result - node_score[subject]


class Bidirectional(Memm):
    """A token is classified a step late, once the tag after it is known."""

    offsets = (-1, 1)

    def _roles(self, older: Ints, previous: Ints, current: Ints) -> tuple[Ints, Ints, Ints]:
        return previous, older, current


def _log_softmax(scores: Floats) -> Floats:
    return log(np.maximum(softmax(scores.astype(float)), 1e-300))
