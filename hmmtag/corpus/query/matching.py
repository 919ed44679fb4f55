"""Regular expressions over any items, matched at all places at once.

The items are the words of sentences, or the letters of words. They stand in one row, with an empty
place after each run. For each place, we work out how far a match that starts there can reach, from
the pattern's end back to its start. Nothing is tried and taken back, so no pattern can hang.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from hmmtag.arrays import Bools, Ints, offsets_of, owners_of
from hmmtag.errors import OptionError

NOWHERE = -1
MOST_ROUNDS = 1000  # how often in a row a group of several items may match under * or +
Test: TypeAlias = Callable[[Any], Bools]  # says which of the items pass


@dataclass(frozen=True)
class Item:
    test: Test


@dataclass(frozen=True)
class Unless:
    """Takes no item, and fails before one that passes the test."""

    test: Test


@dataclass(frozen=True)
class Edge:
    """Takes no item, and holds at the start of a run, or else at its end."""

    is_start: bool


@dataclass(frozen=True)
class Series:
    parts: tuple["Node", ...]


@dataclass(frozen=True)
class Choice:
    options: tuple["Node", ...]


@dataclass(frozen=True)
class Star:
    """Any number of times. Every other repeat is spelled out with this, `Series` and `Choice`."""

    body: "Node"


Node: TypeAlias = Item | Unless | Edge | Series | Choice | Star
EMPTY = Series(())


def size_of(node: Node) -> int:
    """How many steps one pass takes."""
    match node:
        case Series(nodes) | Choice(nodes):
            return max(sum(map(size_of, nodes)), 1)
        case Star(body):
            return 1 + size_of(body)
    return 1


def longest_matches(pattern: Node, items: Any, lengths: Ints) -> Ints:
    """(items,) how many items the longest match takes that starts at each; -1 if none does."""
    matcher = _Matcher(items, lengths)
    places = matcher.places
    sizes: Ints = np.maximum(matcher.reach(pattern).take(places) - places, NOWHERE)
    return sizes


def leftmost(sizes: Ints) -> tuple[Ints, Ints]:
    """The starts and stops of those matches that are not empty, and overlap no earlier one."""
    candidates, starts, free = (sizes > 0).nonzero()[0], [], 0
    for start, size in zip(candidates.tolist(), sizes.take(candidates).tolist()):
        if start >= free:
            starts.append(start)
            free = start + size
    first = np.array(starts, np.intp)
    return first, first + sizes.take(first)


class _Matcher:
    def __init__(self, items: Any, lengths: Ints) -> None:
        self._items, self._size = items, int(lengths.sum()) + len(lengths)
        self.places = np.arange(lengths.sum()) + owners_of(lengths)  # (items,) in the row
        self._is_end = np.zeros(self._size, bool)  # (places,) the empty ones
        self._is_end[offsets_of(lengths + 1)[1:] - 1] = True
        self._passing: dict[Test, Bools] = {}
        self._loops: list[Ints] = []  # for each starred group, its reach as far as it is known
        self._loop, self._has_grown = 0, False

    def reach(self, pattern: Node) -> Ints:
        """Each pass lets every starred group go round once more, until that changes nothing."""
        for _ in range(MOST_ROUNDS + 2):
            self._loop, self._has_grown = 0, False
            reach = self._reach(pattern, np.arange(self._size))
            if not self._has_grown:
                return reach
        raise OptionError(
            f"a group in the pattern matches more than {MOST_ROUNDS:,} times in a row, which is "
            "the limit; repeat a single word or letter, or give the repeat a bound such as {0,9}"
        )

    def _reach(self, node: Node, rest: Ints) -> Ints:
        """(places,) the furthest end of the node and what follows it, whose own reach is `rest`."""
        match node:
            case Item(test):
                return np.where(self._passes(test), np.roll(rest, -1), NOWHERE)
            case Unless(test):
                return np.where(self._passes(test), NOWHERE, rest)
            case Edge(is_start):
                return np.where(np.roll(self._is_end, int(is_start)), rest, NOWHERE)
            case Series(parts):
                for part in reversed(parts):
                    rest = self._reach(part, rest)
                return rest
            case Choice(options):
                best: Ints = np.max([self._reach(option, rest) for option in options], 0)
                return best
            case Star(Item(test)):
                return self._reach_of_run(self._passes(test), rest)
            case Star(body):
                return self._reach_of_loop(body, rest)

    def _reach_of_run(self, passes: Bools, rest: Ints) -> Ints:
        """The best that `rest` offers from each place up to the first item that fails.

        That is a running maximum from the right. Each earlier run is lifted above the later ones,
        so that the maximum starts afresh there.
        """
        lift = (~passes)[::-1].cumsum() * (self._size + 1)
        reach: Ints = (np.maximum.accumulate(rest[::-1] + lift) - lift)[::-1]
        return reach

    def _reach_of_loop(self, body: Node, rest: Ints) -> Ints:
        loop, self._loop = self._loop, self._loop + 1
        if loop == len(self._loops):
            self._loops.append(rest)
        known = np.maximum(self._loops[loop], rest)
        self._loops[loop] = np.maximum(known, self._reach(body, known))
        self._has_grown |= bool((self._loops[loop] > known).any())
        return self._loops[loop]

    def _passes(self, test: Test) -> Bools:
        if test not in self._passing:
            self._passing[test] = np.zeros(self._size, bool)
            self._passing[test][self.places] = test(self._items)
        return self._passing[test]
