"""What an HMM needs to know of a corpus: how often each word has each tag between each two tags.

Every other count (tag trigrams, the tags of a word) is a sum over this one table.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from typing import Any, NamedTuple, Self

import numpy as np

from hmmtag.arrays import Bools, Floats, Ints, group_sum, ints, offsets_of, owners_of
from hmmtag.corpus.batch import Batch
from hmmtag.errors import InputError
from hmmtag.fields import Fields, require
from hmmtag.spelling import composed

MAX_TAGS = 5000
TAG_BITS = 13
# While counting, before the number of tags is known:
EDGE, UNTAGGED = 2**TAG_BITS - 2, 2**TAG_BITS - 1


class Counts(NamedTuple):
    """Rows in order of (word, tag, previous, next). A neighbour may be `boundary` or `gap`."""

    words: list[str]  # sorted, so that the order of the corpus leaves no trace
    tags: list[str]
    word: Ints
    tag: Ints
    previous: Ints
    next: Ints
    weight: Floats  # how often; fractional after EM

    @property
    def boundary(self) -> int:
        return len(self.tags)

    @property
    def gap(self) -> int:
        """Stands for a neighbour that is not annotated."""
        return len(self.tags) + 1

    def times(self, factor: float) -> Self:
        return self._replace(weight=self.weight * factor)

    def pair_of_row(self) -> Ints:
        """(rows,) The distinct (word, tag) pairs are numbered in their order."""
        is_new = (self.word[1:] != self.word[:-1]) | (self.tag[1:] != self.tag[:-1])
        return offsets_of(is_new)[: len(self.word)]

    def fields(self) -> dict[str, Any]:
        fields = self._asdict()
        fields["rows_per_word"] = np.bincount(fields.pop("word"))
        return fields

    @classmethod
    def restore(cls, fields: Fields) -> Self:
        words, tags = fields.strings("words"), fields.strings("tags")
        weight = fields.floats("weight", (-1,), least=1e-300)
        sizes = fields.ints("rows_per_word", (len(words),), len(weight) + 1)
        require(words and sizes.min() > 0 and sizes.sum() == len(weight), "counts do not add up")
        require(0 < len(set(tags)) == len(tags) <= MAX_TAGS and all(tags), "the tag set is faulty")
        # The table may have a million rows, and narrow numbers halve its memory.
        tag = fields.ints("tag", weight.shape, len(tags), np.int32)
        previous = fields.ints("previous", weight.shape, len(tags) + 2, np.int32)
        following = fields.ints("next", weight.shape, len(tags) + 2, np.int32)
        word = owners_of(sizes)
        require((np.diff(word * len(tags) + tag) >= 0).all(), "counts are out of order")
        return cls(words, tags, word, tag, previous, following, weight)


class CountsBuilder:
    """Builds Counts from batches, in memory that grows with the table and not with the corpus."""

    def __init__(self, tags: Sequence[str] = ()) -> None:
        self._words: dict[str, int] = defaultdict(count().__next__)
        self._tags: dict[str | None, int] = defaultdict(count(len(tags)).__next__)
        self._tags |= {tag: index for index, tag in enumerate(tags)} | {None: UNTAGGED}
        self._keys: Ints = np.zeros(0, np.int64)
        self._weights: Floats = np.zeros(0)
        self._waiting: list[tuple[Ints, Floats]] = []

    def add_batch(self, batch: Batch, is_counted: Bools | None = None) -> None:
        """`is_counted` may leave out some of the batch's distinct words."""
        tags = batch.given_tags
        tag = ints(map(self._tags.__getitem__, [*tags.values, None])).take(tags.codes)
        self._check_tag_count(batch.documents[-1].source)
        offsets = offsets_of(batch.lengths)
        previous, following = np.roll(tag, 1), np.roll(tag, -1)
        previous[offsets[:-1]] = following[offsets[1:] - 1] = EDGE
        kept = tag != UNTAGGED
        if is_counted is not None:
            kept &= is_counted.take(batch.words.codes)
        values, codes = batch.words.take(kept.nonzero()[0])
        word = ints(map(self._words.__getitem__, values)).take(codes)
        keys = _pack(word, tag[kept], previous[kept], following[kept])
        self._add(keys, np.ones(len(keys)))

    def add_counts(self, counts: Counts) -> None:
        """Add a table, whose rows may be in any order and may repeat."""
        words = ints(map(self._words.__getitem__, counts.words))
        tags = np.append(ints(map(self._tags.__getitem__, counts.tags)), [EDGE, UNTAGGED])
        keys = _pack(words[counts.word], *(tags[column] for column in counts[3:6]))
        self._add(keys, counts.weight)

    def counts(self) -> Counts:
        self._merge()
        word, *tag_columns = _unpack(self._keys)
        # Spellings that differ only in how an accent is encoded are one word.
        spellings = [composed(word) for word in self._words]
        words = sorted({spellings[index] for index in np.unique(word).tolist()})
        place = dict(zip(words, count()))
        word = ints(place.get(spelling, 0) for spelling in spellings)[word]

        tags = sorted(tag for tag in self._tags if tag is not None)
        renumbered = np.zeros(2**TAG_BITS, np.intp)
        renumbered[[*map(self._tags.__getitem__, tags), EDGE, UNTAGGED]] = range(len(tags) + 2)
        keys, weight = _sum_equal_keys(
            _pack(word, *(renumbered[c] for c in tag_columns)), self._weights
        )
        return Counts(words, tags, *_unpack(keys), weight)

    def _add(self, keys: Ints, weights: Floats) -> None:
        self._waiting.append((keys, weights))
        if sum(len(keys) for keys, _ in self._waiting) > max(len(self._keys), 300_000):
            self._merge()

    def _merge(self) -> None:
        keys, weights = map(np.concatenate, zip((self._keys, self._weights), *self._waiting))
        self._keys, self._weights = _sum_equal_keys(keys, weights)
        self._waiting = []

    def _check_tag_count(self, source: str) -> None:
        if len(self._tags) - 1 > MAX_TAGS:
            raise InputError(
                f"{source or 'the corpus'}: the tag set passes the limit of {MAX_TAGS:,} tags; "
                "this usually means the wrong column, so check --column"
            )


def merged(*tables: Counts) -> Counts:
    builder = CountsBuilder()
    for table in tables:
        builder.add_counts(table)
    return builder.counts()


def _pack(word: Ints, *tags: Ints) -> Ints:
    """A row as one number, which sorts as the row does. Each tag takes TAG_BITS bits."""
    for tag in tags:
        word = word << TAG_BITS | tag
    return word


def _unpack(keys: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    mask = 2**TAG_BITS - 1
    return keys >> 3 * TAG_BITS, keys >> 2 * TAG_BITS & mask, keys >> TAG_BITS & mask, keys & mask


def _sum_equal_keys(keys: Ints, weights: Floats) -> tuple[Ints, Floats]:
    distinct, row = np.unique(keys, return_inverse=True)
    return distinct, group_sum(weights, row, len(distinct))
