"""From hashed features to rows of a weight table.

A feature is known by the top bits of a 64-bit hash of its template and value. There are many more
slots than features, so few features share a slot, and those that do share a weight.
"""

import math
from collections.abc import Container, Sequence
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np

from hmmtag.arrays import Array, Ints, group_sum, offsets_of
from hmmtag.fields import Fields, require

Hashes: TypeAlias = np.ndarray[Any, np.dtype[np.uint64]]
SLOTS_PER_FEATURE = 16  # at least
MIN_BITS, MAX_BITS = 16, 26


def multipliers(shape: tuple[int, ...]) -> Hashes:
    """Odd numbers that look random and never change: saved models depend on them."""
    numbers: Hashes = np.arange(1, math.prod(shape) + 1, dtype=np.uint64).reshape(shape)
    for _ in range(3):
        numbers *= np.uint64(0x9E3779B97F4A7C15)  # 2 ** 64 divided by the golden ratio
        numbers ^= numbers >> np.uint64(29)
    return numbers | np.uint64(1)


class Templates:
    """Hashes items that are described by a string of fixed width, one attribute to a character.

    A template is a set of attributes, so one matrix product hashes every template of every item.
    """

    def __init__(self, attributes: Sequence[str], templates: Sequence[Container[str]]) -> None:
        # (attributes, templates) zero where a template does not use the attribute. These are whole
        # numbers, small enough for their products with characters to add up exactly as floats.
        uses = np.array([[name in template for template in templates] for name in attributes])
        self._mix = (multipliers(uses.shape) >> np.uint64(38)).astype(float) * uses
        self._scatter = multipliers((len(templates),))
        self.size = len(templates)

    def hashes(self, described: Array) -> Hashes:
        """(items, templates) from the characters of all the items, as numbers."""
        sums = described.reshape(-1, len(self._mix)).dot(self._mix)
        hashes: Hashes = sums.view(np.uint64) * self._scatter
        return hashes


class Features:
    """Numbers the learned features from 1. Number 0 is for a feature never learned."""

    def __init__(self, slots: Ints, bits: int) -> None:
        self._slots, self._bits, self.size = slots, bits, len(slots) + 1

    @cached_property
    def _blocks(self) -> Hashes:
        """For each 32 slots: how many features come before them, and then a bit for each slot."""
        block, place = np.divmod(self._slots, 32)
        size = 1 << self._bits - 5
        earlier = offsets_of(np.bincount(block, minlength=size))[:-1]
        filled = group_sum(1 << place, block, size)
        blocks: Hashes = earlier.astype(np.uint64) << np.uint64(32) | filled.astype(np.uint64)
        return blocks

    @classmethod
    def learn(cls, hashes: Hashes, least: int) -> Self:
        """Keep the features that occur at least `least` times."""
        distinct, counts = np.unique(hashes, return_counts=True)
        kept = distinct[counts >= least]
        bits = min(max((len(kept) * SLOTS_PER_FEATURE).bit_length(), MIN_BITS), MAX_BITS)
        slots = (kept >> np.uint64(64 - bits)).astype(np.intp)
        return cls(slots[np.diff(slots, prepend=-1) > 0], bits)

    def numbers(self, hashes: Hashes) -> Ints:
        """(templates, items) from (items, templates)"""
        slot = hashes >> np.uint64(64 - self._bits)
        block = self._blocks.take((slot >> np.uint64(5)).view(np.int64))
        # This shift leaves the bits of the slots up to the feature's own, with that one on top.
        up_to = block << (~slot & np.uint64(31) | np.uint64(32))
        number = ((block >> np.uint64(32)) + np.bitwise_count(up_to)) * (up_to >> np.uint64(63))
        numbers: Ints = number.T.astype(np.int32, order="C")
        return numbers

    def fields(self) -> dict[str, Any]:
        return {"bits": self._bits, "steps": np.diff(self._slots, prepend=0)}

    @classmethod
    def restore(cls, fields: Fields) -> Self:
        bits = fields.value("bits", int)
        require(MIN_BITS <= bits <= MAX_BITS, "the feature table has the wrong size")
        return cls(fields.ints("steps", (-1,), 1 << bits).cumsum(), bits)
