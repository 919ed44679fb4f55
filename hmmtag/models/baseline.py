"""The baseline as a model: each word gets its most frequent tag, whatever its neighbours."""

from typing import Any, Self

import numpy as np

from hmmtag.arrays import Floats, log, normalised
from hmmtag.fields import Fields
from hmmtag.lattice.graph import Transitions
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
        super().__init__()
        self.options, self.counts, self.tags = options, counts, counts.tags
        self.dictionary = self.full_dictionary = dictionary = TagDictionary(counts)
        self.divisor = np.ones(len(self.tags))
        rules = span_rules(counts)
        self.valid_pairs = rules.allowed if rules else None
        self.transitions = Transitions.first_order(self.penalty)

        emissions = Emissions.estimate(dictionary, None, rules)
        commoner = 1 + 1e-7 * normalised(dictionary.tag_count)  # settles ties
        self.emissions = emissions._replace(mass=emissions.mass * commoner[emissions.tag])
        self._unknown = dictionary.tags_seen_once[None].copy()
        add_openers(self._unknown, rules)

    @classmethod
    def train(cls, data: TrainingData, options: Options, progress: Progress) -> Self:
        return cls(data.counts_with_base, options)

    def guess(self, words: list[str]) -> Floats:
        return log(self._unknown).repeat(len(words), 0)

    def fields(self) -> dict[str, Any]:
        return {}

    @classmethod
    def restore(cls, fields: Fields, counts: Counts, options: Options, lexicon: object) -> Self:
        return cls(counts, options)
