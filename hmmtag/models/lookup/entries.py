"""Words to lattice entries: known words are ready, and any other is worked out once and cached."""

import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from hmmtag.arrays import Array, Floats, Ints, offsets_of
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
        self._known, self._scores, self._work_out = known, scores, work_out
        self._lock = threading.Lock()
        self._forget_new_keys()

    def _forget_new_keys(self) -> None:
        offsets, tag, node, context = self._scores.candidates
        self._new: dict[Key, int] = {}  # their numbers
        self._entries, self._usage = len(self._known) + 1, Usage()
        self._candidates = int(offsets[self._entries])
        # With no room to spare, the next new entry goes into a copy of these arrays.
        stop = self._candidates
        known = Candidates(offsets[: self._entries + 1], tag[:stop], node[:stop], context[:stop])
        self._scores = replace(self._scores, candidates=known)

    def look_up(self, keys: Sequence[Key]) -> tuple[Scores, list[int]]:
        """Scores that hold candidates for all the keys, and each key's number."""
        with self._lock:
            known: dict[Any, int] = self._known
            numbers: list[Any] = list(map(known.get, keys, map(self._new.get, keys)))
            if None not in numbers:
                return self._scores, numbers
            places = [place for place, number in enumerate(numbers) if number is None]
            new, candidates = dict.fromkeys(map(keys.__getitem__, places)), self._candidates
            self._add(new)
            for place in places:
                numbers[place] = self._new[keys[place]]
            scores = self._scores
            words = (key if isinstance(key, str) else key.case_variants[0] for key in new)
            size = sum(map(len, words)) + 3 * (self._candidates - candidates)
            if self._usage.overflows_with(len(new), size):
                self._forget_new_keys()
            return scores, numbers

    def _add(self, keys: Iterable[Key]) -> None:
        words, requests = [], []
        for key in keys:
            if not isinstance(key, str):
                requests.append(key)
            elif (number := find(self._known, key)) >= 0:  # a known word, spelled otherwise
                self._new[key] = number
            else:
                words.append(key)
        # A key is numbered only once its entry is stored, so an interrupt does no harm.
        for some, new in self._work_out(words, requests):
            first_number = self._entries - 1
            self._append(new)
            self._new.update(zip(some, count(first_number)))

    def _append(self, new: NewEntries) -> None:
        """Earlier lattices share these arrays, so nothing in use is ever overwritten."""
        entries, start = self._entries + len(new.counts), self._candidates
        stop, table = start + len(new.tag), self._scores.candidates
        if entries >= len(table.offsets) or stop > len(table.tag):
            table = Candidates(*map(_with_room, table, (entries + 1, stop, stop, stop)))
            self._scores = replace(self._scores, candidates=table)
        table.offsets[self._entries : entries + 1] = start + offsets_of(new.counts)
        table.tag[start:stop], table.node[start:stop], table.context[start:stop] = new[1:]
        self._entries, self._candidates = entries, stop


def _with_room(array: Array, needed: int) -> Array:
    """A copy that is a quarter longer than is needed, so that copies are few."""
    return np.pad(array, (0, max(needed + needed // 4 - len(array), 0)))
