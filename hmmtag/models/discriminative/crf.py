"""A linear-chain CRF. Beside the words, its features say what an HMM makes of the sentence."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from hmmtag.arrays import Bools, Floats, Ints, ranges, slices_within, tally
from hmmtag.corpus.batch import Batch
from hmmtag.fields import Fields
from hmmtag.lattice import dense
from hmmtag.lattice.graph import Lattice, Transitions, matrix_lattice
from hmmtag.lexicon.lookup import Lexicon
from hmmtag.linear import regression
from hmmtag.models.base import Allowed, restrict
from hmmtag.models.discriminative.base import Discriminative, Examples
from hmmtag.models.discriminative.clusters import Clusters
from hmmtag.models.discriminative.lexicon_hints import span_hints
from hmmtag.models.discriminative.stacking import held_out_hints, hmm_hints, with_taught
from hmmtag.models.discriminative.window import shifted
from hmmtag.models.hmm.trained import TrainedHmm
from hmmtag.models.options import Options
from hmmtag.models.words.counts import Counts
from hmmtag.progress import Progress

BATCH = 500  # tokens
MARGIN = 2.0  # in training, the right tag must win by this much (softmax-margin)


class Chains(NamedTuple):
    """The truth for a batch of unbroken runs of tagged words, in the order of `plan`."""

    plan: dense.Schedule
    tags: Ints  # (tokens,)
    opens: Ints  # the tokens that start a sentence; a chain may also start after a gap
    closes: Ints
    pairs: Floats  # (T + 1, T + 1) how often each tag follows each tag


def chain_loss(scores: Floats, transition: Floats, truth: Chains) -> tuple[float, Floats, Floats]:
    """-log P(tags | words), and its derivatives by the scores and by the transition weights.

    Each derivative is a count that the model expects, less the count in the truth.
    """
    plan, tags, opens, closes, pairs = truth
    token = np.arange(len(tags))
    node = scores.copy()
    node[opens] += transition[-1, :-1]
    node[closes] += transition[:-1, -1]
    top = node.max(1, keepdims=True)
    log_total, errors, inner = dense.expectations(
        np.exp(node - top), np.exp(transition[:-1, :-1]), plan
    )
    expected = np.zeros_like(transition)
    expected[:-1, :-1] = inner
    expected[-1, :-1], expected[:-1, -1] = errors[opens].sum(0), errors[closes].sum(0)
    errors[token, tags] -= 1
    loss = log_total + top.sum() - scores[token, tags].sum() - (transition * pairs).sum()
    return float(loss), errors, expected - pairs


def chains_of(tags: Ints, previous: Ints, is_last: Bools, lengths: Ints, boundary: int) -> Chains:
    """`previous` is each token's previous tag: the boundary, or beyond it for a gap."""
    plan = dense.schedule(lengths)
    tags, previous, is_last = tags[plan.token], previous[plan.token], is_last[plan.token]
    size = boundary + 1
    pairs = tally(previous, tags, np.ones(len(tags)), (size + 1, size))[:size]
    pairs[:, boundary] = np.bincount(tags[is_last], minlength=size)
    opens, closes = (previous == boundary).nonzero()[0], is_last.nonzero()[0]
    return Chains(plan, tags, opens, closes, pairs.astype(np.float32))


class Crf(Discriminative):
    recipe = regression.Recipe(passes=8, rate=0.07, dropout=0.2)
    hmm: TrainedHmm
    clusters: Clusters | None = None  # if it has seen raw text
    taught: Counts | None = None  # in training: those of silver text, for the HMM

    def tag_weights_shape(self) -> tuple[int, int]:
        return len(self.tags) + 1, len(self.tags) + 1

    def set_weights(self, weights: Floats, tag_weights: Floats) -> None:
        super().set_weights(weights, tag_weights)
        self.transitions = Transitions.first_order(self.tag_weights + self.penalty)

    def training_hints(self, corpus: Batch, progress: Progress) -> list[Ints]:
        options = Options(seed=self.options.seed)
        self.hmm = TrainedHmm.estimate(
            with_taught(self.counts, self.taught), options, self.hmm_lexicon
        )
        lexicon = self.hmm_lexicon and self.training_lexicon
        hints = held_out_hints(self.hmm, corpus, self.taught, lexicon, progress)
        return hints + self._word_hints(corpus, lexicon or self.lexicon)

    def hints(self, batch: Batch) -> list[Ints]:
        return hmm_hints(self.hmm, batch, self.tags) + self._word_hints(batch, self.lexicon)

    def likeliest_tags(self, words: Sequence[str]) -> list[int]:
        return self.hmm.likeliest_tags(words)

    def _word_hints(self, batch: Batch, lexicon: Lexicon | None) -> list[Ints]:
        clusters = self.clusters.hints(batch) if self.clusters else []
        return clusters + self.lexicon_hints(batch, lexicon)

    @property
    def hmm_lexicon(self) -> Lexicon | None:
        """The lexicon that the HMM looks its tokens up in."""
        return self.lexicon

    def passes(
        self, numbers: Ints, examples: Examples, recipe: regression.Recipe
    ) -> Iterator[tuple[Floats, Floats]]:
        transitions = regression.AdaGrad(self.penalty.shape, recipe.rate)
        every_row = np.arange(len(self.penalty))

        def loss(scores: Floats, truth: Chains) -> Floats:
            scores[np.arange(len(scores)), truth.tags] -= MARGIN
            _, errors, slope = chain_loss(scores, transitions.weights, truth)
            transitions.step(slope, every_row)
            return errors

        batches, shape = (
            list(self._batches(numbers, examples)),
            (self.features.size, len(self.tags)),
        )
        for weights in regression.fit(shape, batches, loss, recipe, self.options.seed):
            yield weights, transitions.weights

    def _batches(self, numbers: Ints, examples: Examples) -> Iterator[regression.Minibatch]:
        tags, boundary = examples.tags, len(self.tags)
        previous, following = (shifted(tags, examples.lengths, at, boundary) for at in (-1, 1))
        starts = ((tags < boundary) & (previous >= boundary)).nonzero()[0]
        lengths = ((tags < boundary) & (following >= boundary)).nonzero()[0] + 1 - starts
        order = np.random.default_rng(self.options.seed).permutation(len(starts))
        for group in slices_within(lengths[order], min(BATCH, int(lengths.sum()) // 40)):
            token, _ = ranges(starts[order[group]], lengths[order[group]])
            is_last = following[token] == boundary
            truth = chains_of(
                tags[token], previous[token], is_last, lengths[order[group]], boundary
            )
            yield regression.Minibatch.of(numbers[:, token[truth.plan.token]], truth)

    def lattice_from(
        self, node: Floats, lengths: Ints, cutoff: float, allowed: Allowed | None
    ) -> Lattice:
        return matrix_lattice(restrict(node, allowed), self.transitions, lengths, cutoff)

    def fields(self) -> dict[str, Any]:
        return super().fields() | {
            "hmm": self.hmm.fields(),
            "clusters": self.clusters and self.clusters.fields(),
        }

    @classmethod
    def restore(
        cls, fields: Fields, counts: Counts, options: Options, lexicon: Lexicon | None
    ) -> Self:
        model = super().restore(fields, counts, options, lexicon)
        model.hmm = TrainedHmm.restore(
            fields.section("hmm"), counts, Options(seed=options.seed), lexicon
        )
        if "clusters" in fields:
            model.clusters = Clusters.restore(fields.section("clusters"))
        return model


class CharacterCrf(Crf):
    """For finding words. Its tokens are characters or syllables, whose runs a lexicon lists."""

    @property
    def hmm_lexicon(self) -> None:
        return None

    def lexicon_hints(self, batch: Batch, lexicon: Lexicon | None) -> list[Ints]:
        return span_hints(lexicon, batch) if lexicon else []
