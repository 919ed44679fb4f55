"""An HMM with the counts that it came from, so that it can be saved, updated and re-estimated.

A model file holds the counts, the guesser and the emissions. The other tables are much larger, so
they are estimated when the file is first loaded, and then kept in the user's cache.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple, Self

from hmmtag import disk_cache
from hmmtag.fields import Fields
from hmmtag.lattice.graph import Transitions
from hmmtag.lexicon.lookup import Lexicon
from hmmtag.models.base import TrainingData
from hmmtag.models.hmm import smoothing
from hmmtag.models.hmm.estimate import estimate_emissions, estimate_tables
from hmmtag.models.hmm.model import Hmm
from hmmtag.models.hmm.states import States
from hmmtag.models.hmm.tables import Tables
from hmmtag.models.hmm.training_counts import TrainingCounts, restore_states
from hmmtag.models.options import Options
from hmmtag.models.words.counts import Counts, merged
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.emissions import Emissions
from hmmtag.models.words.evidence import Evidence
from hmmtag.models.words.guessers import Guesser, fit_guesser, restore_guesser
from hmmtag.models.words.tagsets import tag_groups
from hmmtag.progress import Progress

MANY_WORDS = 20_000  # distinct ones; with these and a lexicon, a compact guesser is as good


class Origin(NamedTuple):
    """What a model was estimated from."""

    options: Options
    evidence: Evidence | None
    labelled: Counts  # of the tagged corpus, in states
    is_taught: bool  # by a teacher's text as well
    all_counts: Callable[[], TrainingCounts]  # tagging needs none of them, so they stay packed


class TrainedHmm(Hmm):
    def __init__(self, tables: Tables, states: States, guesser: Guesser, origin: Origin) -> None:
        super().__init__(tables, states, guesser)
        self._origin, self.options, self.evidence = origin, origin.options, origin.evidence
        self.lexicon = origin.evidence.lexicon if origin.evidence else None
        self.is_taught = origin.is_taught

    @cached_property
    def training_counts(self) -> TrainingCounts:
        return self._origin.all_counts()

    @property
    def saved_counts(self) -> Counts:
        return self._origin.labelled

    @cached_property
    def counts(self) -> Counts:  # type: ignore[override]
        return self.states.as_tags(self.saved_counts)

    @cached_property
    def dictionary(self) -> TagDictionary:  # type: ignore[override]
        return TagDictionary.of(self.counts)

    @cached_property
    def tag_transitions(self) -> Transitions:
        if not self.states.is_split:
            return self.transitions
        counts = self.states.as_tags(self.training_counts.by_use().ngrams)
        group = tag_groups(self.tags, self.full_dictionary.tag_count)
        return smoothing.transitions(counts, self.options, group, self.valid_pairs)

    @classmethod
    def train(cls, data: TrainingData, options: Options, progress: Progress) -> Self:
        counts = TrainingCounts(data.counts, split=data.states)
        if isinstance(data.base, TrainedHmm):
            labelled, _, _, taught, *_ = data.base.training_counts
            counts = counts._replace(
                labelled=merged(labelled, data.counts),
                with_raw_text=taught and merged(taught, data.counts),
            )
        return cls.estimate(counts, options, data.lexicon)

    @classmethod
    def estimate(cls, counts: TrainingCounts, options: Options, lexicon: Lexicon | None) -> Self:
        # What the lexicon's labels mean is learned from the labelled corpus alone.
        words = counts.dictionary_of(counts.labelled)
        evidence = Evidence.fit(lexicon, words, options.seed) if lexicon else None
        if counts.with_raw_text:
            words = counts.dictionary_of(counts.with_raw_text)
        has_much_evidence = bool(evidence) and len(words.words) > MANY_WORDS
        is_compact = cls.is_constrained or bool(counts.with_raw_text) or has_much_evidence
        guesser = fit_guesser(options.unknown, words, evidence, options.seed, is_compact)
        emissions = cls.smoothed_emissions(counts, options, words, guesser, evidence)
        return cls._from_parts(counts, options, guesser, emissions, evidence)

    smoothed_emissions = staticmethod(estimate_emissions)

    @classmethod
    def _from_parts(
        cls,
        counts: TrainingCounts,
        options: Options,
        guesser: Guesser,
        emissions: Emissions,
        evidence: Evidence | None,
    ) -> Self:
        origin = Origin(
            options, evidence, counts.labelled, bool(counts.with_raw_text), lambda: counts
        )
        return cls(estimate_tables(counts, options, emissions), counts.states, guesser, origin)

    def reestimated(self, expected: Counts, lock: str | None) -> Self:
        """With EM's counts in place of any earlier ones. The guesser stays."""
        counts = self.training_counts._replace(expected=expected, lock=lock)
        words = counts.dictionary_of(counts.by_use().emitted)
        options, guesser, evidence = self.options, self.guesser, self.evidence
        emissions = self.smoothed_emissions(counts, options, words, guesser, evidence)
        return self._from_parts(counts, options, guesser, emissions, evidence)

    def in_other_states(self, counts: TrainingCounts) -> Self:
        """For the same text. The guesser and the emissions are about tags, so they stay."""
        return self._from_parts(counts, self.options, self.guesser, self.emissions, self.evidence)

    def fields(self) -> dict[str, Any]:
        return self.training_counts.fields() | {
            "guesser": self.guesser.fields(),
            "evidence": self.evidence and self.evidence.fields(),
            "emissions": self.emissions.fields(),
        }

    @classmethod
    def restore(
        cls, fields: Fields, counts: Counts, options: Options, lexicon: Lexicon | None
    ) -> Self:
        states = restore_states(fields, counts)

        def all_counts() -> TrainingCounts:
            return TrainingCounts.restore(fields, counts, states)

        words = fields.section("taught").strings("words") if "taught" in fields else counts.words
        if "expected" in fields:
            words = all_counts().by_use().emitted.words

        def plain_tables() -> dict[str, Any]:
            emissions = Emissions.restore(fields.section("emissions"), len(words), len(states.tags))
            return estimate_tables(all_counts(), options, emissions).as_plain()

        plain = disk_cache.remembered(fields.key, plain_tables)
        tables = Tables.from_plain(plain, words, states.tags)
        evidence, guessed_from = None, tables.dictionary
        if "evidence" in fields:
            evidence = Evidence.restore(fields.section("evidence"), lexicon, states.tags)
        if "expected" in fields:  # the guesser was fitted before EM added its words
            every = all_counts()
            guessed_from = every.dictionary_of(every.with_raw_text or counts)
        guesser = restore_guesser(
            options.unknown, guessed_from, evidence, fields.section("guesser")
        )
        origin = Origin(options, evidence, counts, "taught" in fields, all_counts)
        return cls(tables, states, guesser, origin)
