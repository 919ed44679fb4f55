"""The counts that an HMM is estimated from: a corpus's, a teacher's and EM's."""

from typing import Any, NamedTuple, Self

import numpy as np

from hmmtag.arrays import Ints
from hmmtag.fields import Fields, require
from hmmtag.models.hmm.states import States
from hmmtag.models.words.counts import Counts, merged
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.tagsets import MAX_GROUPS, SpanRules, marks_spans, span_rules

LOCKS = ("transitions", "emissions")


class CountsByUse(NamedTuple):
    """They differ only where EM has left a part of the model locked."""

    ngrams: Counts  # for the transitions
    emitted: Counts  # for the emissions, and the states before each word
    following: Counts  # for the states after each word; it has the same rows as `emitted`


class TrainingCounts(NamedTuple):
    labelled: Counts
    expected: Counts | None = None  # from EM on untagged text
    lock: str | None = None  # the part of the model that `expected` must not change
    # The labelled counts, plus those of text that another model, the teacher, has tagged.
    with_raw_text: Counts | None = None
    split: States | None = None  # if there is one, all the tables have its states as their tags
    groups: Ints | None = None  # (T + 1,) of a large tag set, if they were learned

    @property
    def states(self) -> States:
        return self.split or States(self.labelled.tags)

    def by_use(self) -> CountsByUse:
        labelled, expected = self.with_raw_text or self.labelled, self.expected
        if expected is None:
            return CountsByUse(labelled, labelled, labelled)
        both = merged(labelled, expected)
        if self.lock == "transitions":
            weightless = expected._replace(weight=np.zeros_like(expected.weight))
            return CountsByUse(labelled, both, merged(labelled, weightless))
        emitted = labelled if self.lock == "emissions" else both
        return CountsByUse(both, emitted, emitted)

    def dictionary_of(self, counts: Counts) -> TagDictionary:
        """Of one of these tables, under tags."""
        return TagDictionary.of(self.states.as_tags(counts))

    def span_rules(self) -> SpanRules | None:
        states = self.states
        return span_rules(states.as_tags(self.labelled)) if marks_spans(states.tags) else None

    def fields(self) -> dict[str, Any]:
        """All but the labelled counts, which a model file holds for every method alike."""
        return {
            "expected": self.expected and self.expected.fields(),
            "lock": self.lock,
            "groups": self.groups,
            "states": self.states.fields(),
            "taught": self.with_raw_text and self.with_raw_text.fields(),
        }

    @classmethod
    def restore(cls, fields: Fields, labelled: Counts, states: States) -> Self:
        expected = Counts.restore(fields.section("expected")) if "expected" in fields else None
        lock = fields.value("lock", str) if "lock" in fields else None
        require(lock in (None, *LOCKS), "the lock is unknown")
        with_raw_text = Counts.restore(fields.section("taught")) if "taught" in fields else None
        require(
            all(one.tags == labelled.tags for one in (expected, with_raw_text) if one),
            "the tag sets differ",
        )
        size = len(labelled.tags) + 1
        groups = fields.ints("groups", (size,), MAX_GROUPS + 1) if "groups" in fields else None
        return cls(labelled, expected, lock, with_raw_text, states, groups)


def restore_states(fields: Fields, labelled: Counts) -> States:
    states = States.restore(fields.section("states")) if "states" in fields else None
    require(not states or states.names == labelled.tags, "the states differ from the counts'")
    return states or States(labelled.tags)
