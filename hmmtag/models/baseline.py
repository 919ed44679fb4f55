"""The baseline as a model: each word gets its most frequent tag, whatever its neighbours."""

from typing import Any, Self

import numpy as np

from hmmtag.arrays import Floats, Ints, log, normalised
from hmmtag.fields import Fields
from hmmtag.lattice.graph import Candidates, Scores, Transitions
from hmmtag.models.base import TrainingData
from hmmtag.models.lookup.model import LookupModel
from hmmtag.models.options import Options
from hmmtag.models.words.counts import Counts
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.emissions import Emissions, add_openers
from hmmtag.models.words.tagsets import span_rules
from hmmtag.progress import Progress


class Baseline(LookupModel):
    """Scores are log counts, so posteriors are a word's relative tag frequencies."""

    def __init__(self, counts: Counts, options: Options) -> None:
        self.options, self.counts = options, counts
        self.dictionary = dictionary = TagDictionary.of(counts)
        rules, size = span_rules(counts), len(counts.tags)
        emissions = Emissions.estimate(dictionary, None, rules)
        commoner = 1 + 1e-7 * normalised(dictionary.tag_count)  # settles ties
        emissions = emissions._replace(mass=emissions.mass * commoner[emissions.tag])
        # Each tag is a state, and has one context.
        super().__init__(dictionary, emissions, emissions.tag, np.arange(size), np.ones(size))
        self.valid_pairs = rules.allowed if rules else None
        self.transitions = Transitions.first_order(self.penalty)
        self._unknown = dictionary.tags_seen_once[None].copy()
        add_openers(self._unknown, rules)

    @classmethod
    def train(cls, data: TrainingData, options: Options, progress: Progress) -> Self:
        return cls(data.counts_with_base, options)

    def scores(self, candidates: Candidates) -> Scores:
        no_context = np.zeros((len(self.tags), 1))
        return Scores(candidates, self.transitions, no_context, no_context)

    def unknown_contexts(self, words: list[str], word: Ints, tag: Ints) -> Ints:
        return np.broadcast_arrays(word, tag)[1].copy()

    def guess(self, words: list[str]) -> Floats:
        return log(self._unknown).repeat(len(words), 0)

    def fields(self) -> dict[str, Any]:
        return {}

    @classmethod
    def restore(cls, fields: Fields, counts: Counts, options: Options, lexicon: object) -> Self:
        return cls(counts, options)
