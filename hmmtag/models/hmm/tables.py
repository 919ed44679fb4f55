"""All that a trained HMM needs in order to tag, bar its guesser. `estimate` makes these tables.

The model has S states. Each stands for one of its T tags, and most models have one for each tag.
"""

from typing import Any, NamedTuple, Self

from hmmtag.arrays import Floats, Ints
from hmmtag.lattice.graph import Transitions
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.emissions import Emissions
from hmmtag.models.words.tagsets import SpanRules


class Tables(NamedTuple):
    transitions: Transitions  # log P(state | the two states before)
    rules: SpanRules | None  # for tags that mark spans

    # P(word | state) is the word's mass under the state's tag, divided by the state's mass.
    dictionary: TagDictionary  # the known words, and how often each had each tag
    emissions: Emissions  # the same counts, smoothed: the mass of each word under each tag
    state_mass: Floats  # (S,)
    unknown_mass: Floats  # (shapes, S) the part of it that is set aside for unknown words
    capital_share: float  # of unknown words, those that have a capital

    # Word context. `context` says how the rows are numbered.
    endings: list[str]  # the last letters that have a shape of their own
    emission_context: Ints  # (emissions,) the row that applies to each
    state_of_context: Ints  # (contexts,)
    before: Floats  # (contexts, groups) log ratios, by the group of the state before
    after: Floats  # (contexts, groups) and by that of the state after

    def as_plain(self) -> dict[str, Any]:
        """As lists, numbers and arrays alone. The words and tags are left to the model file."""
        pairs = self.dictionary
        return self._asdict() | {"dictionary": (pairs.word, pairs.tag, pairs.count)}

    @classmethod
    def from_plain(cls, plain: dict[str, Any], words: list[str], tags: list[str]) -> Self:
        return cls(**plain)._replace(
            transitions=Transitions(*plain["transitions"]),
            rules=plain["rules"] and SpanRules(*plain["rules"]),
            dictionary=TagDictionary(words, tags, *plain["dictionary"]),
            emissions=Emissions(*plain["emissions"]),
        )
