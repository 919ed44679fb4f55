"""Hidden states that are finer than the tags, and the table that gives each word its own.

A word under a tag has exactly one state. So a word has as many candidates as it has tags, and each
path of states stands for one sequence of tags. `training/splitting.py` learns the table.
"""

from collections.abc import Container, Iterable, Mapping, Sequence
from itertools import count, repeat
from typing import Any, Self

import numpy as np

from hmmtag.arrays import Ints, ints, offsets_of, owners_of
from hmmtag.categorical import MISSING, Categorical
from hmmtag.corpus.batch import Batch
from hmmtag.fields import Fields, require
from hmmtag.models.options import MAX_STATES
from hmmtag.models.words.counts import Counts, CountsBuilder

UNLISTED = -1
SEPARATOR = "\0"  # in a state's name; it sorts first, so states are in the order of their tags


def ending_of(word: str) -> str:
    """The key that stands for a word which has none of its own. No word holds a TAB."""
    return "\t" + word[-2:]


class States:
    def __init__(self, tags: list[str], units: Mapping[str, Mapping[str, int]] = {}) -> None:
        """`units[tag][key]` numbers a state within its tag.

        A key is a lower-case word or an ending, and a word that no key fits takes state 0. With no
        units, the states are just the tags.
        """
        self.tags, self.units = tags, units
        sizes = [max(units.get(tag, {}).values(), default=0) + 1 for tag in tags]
        self.tag = owners_of(sizes)  # (S,) each state's
        self.tag_or_boundary = np.append(self.tag, len(tags))  # (S + 1,)
        self.first = offsets_of(sizes)  # (T + 1,) each tag's first state
        self.is_split = len(self.tag) > len(tags)
        self.names = tags
        if self.is_split:
            self.names = [
                f"{tag}{SEPARATOR}{n:03}" for tag, k in zip(tags, sizes) for n in range(k)
            ]
        self._row = dict(zip({key: 0 for keys in units.values() for key in keys}, count()))
        # (keys + 1, T) with a last row for any other key
        self._table = np.full((len(self._row) + 1, len(tags)), UNLISTED, np.int16)
        for column, tag in enumerate(tags):
            for key, number in units.get(tag, {}).items():
                self._table[self._row[key], column] = number

    def of(self, words: Sequence[str], word: Ints, tag: Ints) -> Ints:
        """The state of `words[word]` under `tag`. The two arrays may be any that broadcast."""
        lower = list(map(str.lower, words))
        by_word, by_ending = (
            self._table[ints(map(self._row.get, keys, repeat(-1)))[word], tag]
            for keys in (lower, map(ending_of, lower))
        )
        number = np.where(by_word == UNLISTED, np.maximum(by_ending, 0), by_word)
        states: Ints = self.first[tag] + number
        return states

    def in_place_of_tags(self, batch: Batch) -> Batch:
        """The batch with the names of states where it had tags."""
        names, codes = batch.given_tags
        tag = ints([*map(self.tags.index, names), MISSING]).take(codes)
        state = self.of(*batch.words, tag)
        return batch._replace(tags=Categorical(self.names, np.where(tag == MISSING, tag, state)))

    def counts_of(self, batches: Iterable[Batch], words: Container[str] | None = None) -> Counts:
        """With states in place of tags. If `words` are given, no others are counted."""
        builder = CountsBuilder(self.names)
        for batch in batches:
            is_counted = (
                None if words is None else np.array([w in words for w in batch.words.values])
            )
            builder.add_batch(self.in_place_of_tags(batch), is_counted)
        return builder.counts()

    def as_tags(self, counts: Counts) -> Counts:
        """A table of states as one of tags. Rows that become equal stay apart, which sums allow."""
        tag_of = np.append(self.tag_or_boundary, len(self.tags) + 1).astype(np.int32)
        tag, previous, following = map(tag_of.take, (counts.tag, counts.previous, counts.next))
        return counts._replace(tags=self.tags, tag=tag, previous=previous, next=following)

    def fields(self) -> dict[str, Any] | None:
        return {"tags": self.tags, "units": self.units} if self.is_split else None

    @classmethod
    def restore(cls, fields: Fields) -> Self:
        section = fields.section("units")
        units = {tag: section.counts(tag) for tag in section.names()}
        numbers = [number for keys in units.values() for number in keys.values()]
        require(all(0 <= number < MAX_STATES for number in numbers), "a state is faulty")
        return cls(fields.strings("tags"), units)
