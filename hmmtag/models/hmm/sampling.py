"""Generate tagged sentences from an HMM: a tag, then a word, then the next tag."""

from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from math import inf
from random import Random

import numpy as np

from hmmtag.arrays import Floats, offsets_of, owners_of
from hmmtag.corpus.batch import MAX_TOKENS, Batch, Document
from hmmtag.corpus.builder import BatchBuilder
from hmmtag.errors import ModelError
from hmmtag.lattice.graph import BOUNDARY
from hmmtag.models.base import Generative
from hmmtag.models.hmm.matrices import MatrixHmm

BATCH_TOKENS = 5000
USUAL_LENGTH = 10  # for a model with no probability of ending
HORIZON = 200  # how far ahead a sentence of fixed length sees its end coming


class Sampler:
    """Draws only words that the model knows by name."""

    def __init__(self, model: Generative, seed: int) -> None:
        self._model, self._random = model, Random(seed)
        scores, entries, _ = model.lattice(Batch.of([model.symbols]), inf)
        self._scores, self._end = scores, len(model.states.names)
        offsets, tag, _, _ = scores.candidates
        entry_of_candidate = owners_of(np.diff(offsets[: len(entries) + 2]))
        self._symbol = np.append(-1, np.argsort(entries))[entry_of_candidate]
        tag = tag[: len(self._symbol)]
        by_tag = np.argsort(tag, kind="stable")
        self._with_tag = [
            by_tag[a:b] for a, b in pairwise(offsets_of(np.bincount(tag, minlength=self._end)))
        ]
        self._words = lru_cache(maxsize=2000)(self._word_weights)
        self._tags = lru_cache(maxsize=20_000)(self._tag_weights)
        self._ahead: list[Floats] = []

    def batches(self, count: int, length: int | None) -> Iterator[Batch]:
        """With a `length`, from the model's sentences of that length."""
        if isinstance(self._model, MatrixHmm) and not self._model.stops_itself:
            length = length or USUAL_LENGTH
        if length:
            self._look_ahead(min(length, HORIZON))
        builder = BatchBuilder(Document())
        for number in range(1, count + 1):
            builder.add(number, *self._sentence(length))
            if len(builder.words) >= BATCH_TOKENS or number == count:
                yield builder.batch()
                builder = BatchBuilder(Document())

    def _sentence(self, length: int | None) -> tuple[list[str], list[str]]:
        _, tags, _, contexts = self._scores.candidates
        group = self._scores.transitions.group
        older, previous, context = self._end, self._end, int(contexts[BOUNDARY])
        words: list[str] = []
        chosen: list[str] = []
        while len(words) < (length or MAX_TOKENS):
            left = min(length - len(words), HORIZON) if length else 0
            tag = self._draw(self._tags(int(group[older]), previous, context, left))
            if tag == self._end:
                break
            candidate = self._with_tag[tag][self._draw(self._words(int(group[previous]), tag))]
            words.append(self._model.symbols[self._symbol[candidate]])
            chosen.append(self._model.tags[self._model.states.tag[tag]])
            older, previous, context = previous, int(tags[candidate]), int(contexts[candidate])
        return words, chosen

    def _draw(self, cumulative: Floats) -> int:
        if not len(cumulative) or not cumulative[-1] > 0:
            raise ModelError(
                "the model reaches a dead end and cannot generate that; try another --length"
            )
        return bisect_right(cumulative.data, self._random.random() * cumulative[-1])

    def _word_weights(self, previous_group: int, tag: int) -> Floats:
        _, _, node, contexts = self._scores.candidates
        candidates = self._with_tag[tag]
        place = contexts[candidates], previous_group
        weights: Floats = np.exp(
            node[candidates] + self._scores.before[place] + self._model.log_normaliser(*place)
        )
        return weights.cumsum()

    def _tag_weights(self, older_group: int, previous: int, context: int, left: int) -> Floats:
        _, group, history, table = self._scores.transitions
        weights: Floats = np.exp(
            table[history[older_group, previous]] + self._scores.after[context, group]
        )
        if left:
            weights *= self._ahead[left - 1][history[group[previous]]]
            weights[self._end] = 0
        return weights.cumsum()

    def _look_ahead(self, steps: int) -> None:
        """_ahead[k][row] ∝ P(the sentence ends after k more tags | that row's history).

        This is the backward algorithm on the tags alone, so it leaves out word context.
        """
        _, group, history, table = self._scores.transitions
        previous = np.zeros(len(table), np.intp)
        previous[history] = np.arange(history.shape[1])
        weights, next_row = np.exp(table[:, :-1]), history[group[previous], :-1]
        self._ahead = [np.exp(table[:, -1])]
        for _ in range(steps - 1):
            reach = (weights * self._ahead[-1][next_row]).sum(1)
            self._ahead.append(reach / (reach.max() or 1))
