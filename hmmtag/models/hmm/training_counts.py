"""The counts that an HMM is estimated from: a corpus's, a teacher's and EM's."""

from typing import Any, NamedTuple, Self

from hmmtag.fields import Fields, require
from hmmtag.models.hmm.states import States
from hmmtag.models.words.counts import Counts, merged

LOCKS = ("transitions", "emissions")


class TrainingCounts(NamedTuple):
    labelled: Counts
    expected: Counts | None = None  # from EM on untagged text
    lock: str | None = None  # the part of the model that `expected` must not change
    # The labelled counts, plus those of text that another model, the teacher, has tagged.
    with_raw_text: Counts | None = None
    split: States | None = None  # if there is one, all the tables have its states as their tags

    @property
    def states(self) -> States:
        return self.split or States(self.labelled.tags)

    def tables(self) -> tuple[Counts, Counts, Counts]:
        """Counts for tag n-grams, for emissions, and for the tags that follow each word."""
        labelled, expected = self.with_raw_text or self.labelled, self.expected
        if expected is None:
            return labelled, labelled, labelled
        both = merged(labelled, expected)
        if self.lock == "transitions":
            return labelled, both, merged(labelled, expected._replace(weight=0 * expected.weight))
        return (both, labelled, labelled) if self.lock == "emissions" else (both, both, both)

    def fields(self) -> dict[str, Any]:
        """All but the labelled counts, which a model file holds for every method alike."""
        return {
            "expected": self.expected and self.expected.fields(),
            "lock": self.lock,
            "states": self.states.fields(),
            "taught": self.with_raw_text and self.with_raw_text.fields(),
        }

    @classmethod
    def restore(cls, fields: Fields, labelled: Counts) -> Self:
        expected = Counts.restore(fields.section("expected")) if "expected" in fields else None
        lock = fields.value("lock", str) if "lock" in fields else None
        require(lock in (None, *LOCKS), "the lock is unknown")
        with_raw_text = Counts.restore(fields.section("taught")) if "taught" in fields else None
        require(
            all(one.tags == labelled.tags for one in (expected, with_raw_text) if one),
            "the tag sets differ",
        )
        split = States.restore(fields.section("states")) if "states" in fields else None
        require(not split or split.names == labelled.tags, "the states differ from the counts'")
        return cls(labelled, expected, lock, with_raw_text, split)
