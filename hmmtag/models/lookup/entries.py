"""Words to lattice entries: known words are ready, and any other is worked out once and cached."""

import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from hmmtag.arrays import Floats, Ints, offsets_of
from hmmtag.cache import Usage
from hmmtag.lattice.graph import Candidates, Scores
from hmmtag.spelling import find


class Request(NamedTuple):
    """A word that is to be looked up in some special way."""

    case_variants: tuple[str, ...]  # that it stands for, commonest first
    tags: frozenset[int] | None = None  # the only ones that it may take


Key: TypeAlias = str | Request


class NewEntries(NamedTuple):
    counts: Ints  # (entries,) how many candidates each has
    tag: Ints  # (candidates,) like the next two
    node: Floats
    context: Ints


# Takes unknown words and requests, and gives them back in groups, each with its entries.
WorkOut: TypeAlias = Callable[
    [list[str], list[Request]], Iterable[tuple[Sequence[Key], NewEntries]]
]


class Entries:
    """Gives each key a number. The known words have the first ones, and new keys the next.

    Entry 0 is the boundary's, so the key with number i has entry i + 1.
    """

    def __init__(self, known: dict[str, int], scores: Scores, work_out: WorkOut) -> None:
        """`scores` holds the known words' candidates."""
        self._known, self._ready, self._work_out = known, scores, work_out
        self._lock = threading.Lock()
        self._reset()

    def _reset(self) -> None:
        self._numbers: dict[Any, int] = self._known.copy()  # by key
        self._scores, self._usage = self._ready, Usage()
        self._entries, self._candidates = len(self._known) + 1, len(self._ready.candidates.tag)

    def look_up(self, keys: Sequence[Key]) -> tuple[Scores, list[int]]:
        """Scores that hold candidates for all the keys, and each key's number."""
        with self._lock:
            numbers: list[Any] = list(map(self._numbers.get, keys))
            if None not in numbers:
                return self._scores, numbers
            places = [place for place, number in enumerate(numbers) if number is None]
            new, candidates = dict.fromkeys(map(keys.__getitem__, places)), self._candidates
            self._add(new)
            for place in places:
                numbers[place] = self._numbers[keys[place]]
            scores = self._scores
            words = (key if isinstance(key, str) else key.case_variants[0] for key in new)
            size = sum(map(len, words)) + 3 * (self._candidates - candidates)
            if self._usage.overflows_with(len(new), size):
                self._reset()
            return scores, numbers

    def _add(self, keys: Iterable[Key]) -> None:
        words, requests = [], []
        for key in keys:
            if not isinstance(key, str):
                requests.append(key)
            elif (number := find(self._known, key)) >= 0:  # a known word, spelled otherwise
                self._numbers[key] = number
            else:
                words.append(key)
        # A key is numbered only once its entry is stored, so an interrupt does no harm.
        for some, new in self._work_out(words, requests):
            first_number = self._entries - 1
            self._append(new)
            self._numbers.update(zip(some, count(first_number)))

    def _append(self, new: NewEntries) -> None:
        """Earlier lattices share these arrays, so nothing in use is ever overwritten."""
        entries, start = self._entries + len(new.counts), self._candidates
        stop, table = start + len(new.tag), self._scores.candidates
        if entries >= len(table.offsets) or stop > len(table.tag):
            sizes = (2 * entries, 2 * stop, 2 * stop, 2 * stop)
            table = Candidates(
                *(np.pad(old, (0, max(n - len(old), 0))) for old, n in zip(table, sizes))
            )
            self._scores = replace(self._scores, candidates=table)
        table.offsets[self._entries : entries + 1] = start + offsets_of(new.counts)
        table.tag[start:stop], table.node[start:stop], table.context[start:stop] = new[1:]
        self._entries, self._candidates = entries, stop
