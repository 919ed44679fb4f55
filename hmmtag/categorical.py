"""A long list with few distinct values, kept as those values and a code for each item.

["a", "b", "a", None] has the values ["a", "b"] and the codes [0, 1, 0, MISSING]. Whatever depends
on the value alone is then worked out once for each value, and spread to the items with `take`.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from hmmtag.arrays import Array, Ints, as_ints, flatten, looked_up, objects

MISSING = -1  # as an index it picks the last entry, so tables keep their "no value" entry there
FEW = 100  # items; with fewer than about this many, plain Python is quicker than arrays
T = TypeVar("T")
U = TypeVar("U")


class Categorical(NamedTuple, Generic[T]):
    values: list[T]
    codes: Ints  # (items,) places in `values`, or MISSING

    @staticmethod
    def of(items: Iterable[U | None]) -> "Categorical[U]":
        """The values come in the order in which they first occur."""
        code_of: dict[Any, int] = defaultdict(count().__next__)
        codes = as_ints(looked_up(code_of, items))
        if None in code_of:
            gone = code_of.pop(None)
            codes = np.where(codes == gone, MISSING, codes - (codes > gone))
        return Categorical(list(code_of), codes)

    @staticmethod
    def sparse(size: int, given: Mapping[int, U]) -> "Categorical[U]":
        """`size` items, all missing but the given ones."""
        return Categorical.of(given.values()).spread(as_ints(list(given)), size)

    @staticmethod
    def joined(parts: Sequence["Categorical[U]"]) -> "Categorical[U]":
        """The items of all the parts, one after another."""
        merged = Categorical.of(flatten(part.values for part in parts))
        codes, start = [], 0
        for part in parts:
            new_codes = merged.codes[start : start + len(part.values)]
            codes.append(np.append(new_codes, MISSING).take(part.codes))
            start += len(part.values)
        return Categorical(merged.values, np.concatenate(codes))

    def take(self, items: Ints, axis: int = 0) -> "Categorical[T]":
        """Some of the items, with only the values that they use."""
        return Categorical(self.values, self.codes.take(items, axis)).compact()

    def compact(self) -> "Categorical[T]":
        """With only the values that are used."""
        values, codes = self
        if len(codes) < FEW + len(values) // 20:  # then it is quicker to number the items afresh
            return Categorical.of([values[code] if code >= 0 else None for code in codes.tolist()])
        used = np.zeros(len(values) + 1, bool)
        used[codes] = True
        kept, new_codes = used[:-1].nonzero()[0].tolist(), used.cumsum() - 1
        new_codes[MISSING] = MISSING
        return Categorical(list(map(values.__getitem__, kept)), new_codes.take(codes))

    def mapped(self, function: Callable[[T], U | None]) -> "Categorical[U]":
        """The function of each item, called once for each value."""
        results = Categorical.of(map(function, self.values))
        return Categorical(results.values, np.append(results.codes, MISSING).take(self.codes))

    def paired(self, other: "Categorical[U]") -> "Categorical[tuple[T, U | None]]":
        """Each item with the other list's item at the same place, which may be missing."""
        seconds = [None, *other.values]
        keys = self.codes * len(seconds) + other.codes + 1
        if 0 < len(self.values) * len(seconds) <= 20 * len(keys):  # then counting beats sorting
            distinct = np.bincount(keys).nonzero()[0]
            code_of = np.zeros(distinct[-1] + 1, np.intp)
            code_of[distinct] = np.arange(len(distinct))
            codes = code_of.take(keys)
        else:
            distinct, codes = np.unique(keys, return_inverse=True)
        first, second = np.divmod(distinct, len(seconds))
        firsts = map(self.values.__getitem__, first.tolist())
        return Categorical(list(zip(firsts, map(seconds.__getitem__, second.tolist()))), codes)

    def overridden(self, other: "Categorical[T]") -> "Categorical[T]":
        """With the other list's items, wherever those are not missing."""
        both = Categorical.joined([self, other])
        ours, others = both.codes.reshape(2, -1)
        return Categorical(both.values, np.where(others == MISSING, ours, others))

    def spread(self, places: Ints, size: int) -> "Categorical[T]":
        """`size` items: these at the given places, and the rest missing."""
        codes = np.full(size, MISSING)
        codes[places] = self.codes
        return Categorical(self.values, codes)

    def with_items(self, places: Ints, items: "Categorical[T]") -> "Categorical[T]":
        """With other items at some places. A value may then be listed twice, or be unused."""
        codes = self.codes.copy()
        codes[places] = np.where(items.codes == MISSING, MISSING, items.codes + len(self.values))
        return Categorical(self.values + items.values, codes)

    def array(self, missing: object = None) -> Array:
        """(items,) the values themselves."""
        return objects([*self.values, missing]).take(self.codes)

    def tolist(self, missing: object = None) -> list[Any]:
        items: list[Any] = self.array(missing).tolist()
        return items
