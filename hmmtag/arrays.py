"""Array types, and the index arithmetic for ragged data.

Ragged data is a list of lists kept flat. [[a, b], [], [c]] has the items [a, b, c], the lengths
[2, 0, 1], the offsets [0, 2, 2, 3], and for its items the owners [0, 0, 2].
"""

import struct
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import accumulate, pairwise
from operator import iconcat, itemgetter
from typing import Any, TypeAlias, TypeVar

import numpy as np

Ints: TypeAlias = np.ndarray[Any, np.dtype[np.signedinteger[Any]]]
Floats: TypeAlias = np.ndarray[Any, np.dtype[np.floating[Any]]]
Bools: TypeAlias = np.ndarray[Any, np.dtype[np.bool_]]
Array: TypeAlias = np.ndarray[Any, np.dtype[Any]]
T = TypeVar("T")
ONE_THREAD = 1 << 18  # multiplications; OpenBLAS shares a larger product among its threads


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.intp)


def as_ints(values: Ints | Sequence[int]) -> Ints:
    if isinstance(values, np.ndarray):
        return values
    packed = struct.pack(f"{len(values)}n", *values)  # three times as fast as np.array
    return np.frombuffer(packed, np.intp)


def looked_up(table: Mapping[Any, T], keys: Iterable[object]) -> Sequence[T]:
    """`table[key]` for each key, by the quickest means that Python has."""
    if isinstance(keys, list) and len(keys) > 1:
        found: tuple[T, ...] = itemgetter(*keys)(table)
        return found
    return list(map(table.__getitem__, keys))


def code_points(text: str) -> Ints:
    """(characters,) each as its number in Unicode."""
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<i4")


def objects(values: Sequence[object]) -> Array:
    return np.fromiter(values, object, len(values))


def log(probabilities: Floats) -> Floats:
    """The natural logarithm, with -inf for 0 and no warning about it."""
    with np.errstate(divide="ignore"):
        logs: Floats = np.log(probabilities)
    return logs


def normalised(rows: Floats) -> Floats:
    """Each row divided by its sum; a row of zeros stays as it is."""
    totals = rows.sum(-1, keepdims=True)
    shares: Floats = rows / np.where(totals > 0, totals, 1)
    return shares


def softmax(scores: Floats) -> Floats:
    shares: Floats = np.exp(scores - np.maximum.reduce(scores, -1, keepdims=True))
    shares /= np.add.reduce(shares, -1, keepdims=True)
    return shares


def small_products(rows: Floats, matrix: Floats) -> Floats:
    """`rows @ matrix`, in parts so small that BLAS does each one on the calling thread.

    On busy cores its threads wait for each other, and a product takes many times as long.
    """
    step = max(ONE_THREAD // matrix.size, 2)
    return np.concatenate([rows[i : i + step] @ matrix for i in range(0, len(rows) or 1, step)])


def tally(rows: Ints, columns: Ints, weights: Floats, shape: tuple[int, int]) -> Floats:
    """A table of the given shape, holding the sum of the weights that fall in each cell."""
    return group_sum(weights, rows * np.intp(shape[1]) + columns, shape[0] * shape[1]).reshape(
        shape
    )


def offsets_of(lengths: Ints | Bools | Sequence[int]) -> Ints:
    offsets = np.zeros(len(lengths) + 1, np.intp)
    np.add.accumulate(lengths, out=offsets[1:], dtype=np.intp)
    return offsets


def owners_of(lengths: Ints | Sequence[int]) -> Ints:
    return np.arange(len(lengths)).repeat(lengths)


def ranges(starts: Ints, lengths: Ints) -> tuple[Ints, Ints]:
    """The numbers of many ranges, joined, and the range that owns each.

    >>> ranges(np.array([10, 20]), np.array([2, 3]))
    (array([10, 11, 20, 21, 22]), array([0, 0, 1, 1, 1]))
    """
    ends = lengths.cumsum()
    # An item's owner is the count of ranges that end before it. On short ranges, counting is three
    # times as fast as `owners_of`.
    owner = np.bincount(ends)[:-1].cumsum()
    numbers = (starts + lengths - ends).take(owner)
    numbers += np.arange(len(owner))
    return numbers, owner


def items_of(offsets: Ints, lists: Ints) -> tuple[Ints, Ints]:
    """Where the items of some of the lists are, and which of those lists owns each."""
    return ranges(offsets[lists], offsets[lists + 1] - offsets[lists])


def group_sum(values: Array, group: Ints, groups: int = 0) -> Floats:
    return np.bincount(group, values, groups).astype(float, copy=False)


def group_max(values: Floats, group: Ints, groups: int) -> Floats:
    """The largest value in each group; -inf for an empty one."""
    largest = np.full(groups, -np.inf)
    np.maximum.at(largest, group, values)
    return largest


def group_logsumexp(values: Floats, group: Ints, groups: int) -> Floats:
    """log(sum(exp(values))) for each group, safe from underflow."""
    shift = group_max(values, group, groups)
    shift[shift == -np.inf] = 0
    shift += log(group_sum(np.exp(values - shift[group]), group, groups))
    return shift


def group_first(chosen: Bools, group: Ints, groups: int) -> Ints:
    """The index of the first chosen item in each group; 0 where none is chosen."""
    backwards = chosen.nonzero()[0][::-1].copy()
    first = np.zeros(groups, np.intp)
    first[group[backwards]] = backwards  # the last write to a place wins
    return first


def group_rank(values: Floats, group: Ints) -> Ints:
    """Each value's rank in its group, from 0 for the largest. `group` must be sorted."""
    order = np.lexsort((-values, group))
    rank = np.empty(len(values), np.intp)
    rank[order] = np.arange(len(values)) - np.searchsorted(group, group)
    return rank


def flatten(lists: Iterable[Iterable[T]]) -> list[T]:
    return reduce(iconcat, lists, [])


def split(items: Sequence[T], lengths: Iterable[int]) -> list[list[T]]:
    """Flat items as a list of lists."""
    flat = items if isinstance(items, list) else list(items)
    return [flat[start:stop] for start, stop in pairwise(accumulate(lengths, initial=0))]


def slices_within(costs: Ints, budget: int) -> Iterator[slice]:
    """Cut items into runs that cost at most `budget` each; a dearer item stands alone."""
    spent = offsets_of(costs)
    start = 0
    while start < len(costs):
        stop = max(int(np.searchsorted(spent, spent[start] + budget, "right")) - 1, start + 1)
        yield slice(start, stop)
        start = stop


def in_pieces(lengths: Ints, longest: int) -> Ints:
    """The lengths, with each that is too long cut into several."""
    start, owner = ranges(np.zeros_like(lengths), -(-lengths // longest))
    pieces: Ints = np.minimum(lengths.take(owner) - start * longest, longest)
    return pieces
