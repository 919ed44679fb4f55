"""Words to lattice entries: known words are ready, and any other is worked out once and cached."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import accumulate, count
from typing import NamedTuple, TypeAlias

import numpy as np

from hmmtag.arrays import Floats, Ints
from hmmtag.lattice.graph import Candidates, Scores
from hmmtag.spelling import find

# The cache starts afresh once it has gained this many words, characters or candidates.
MAX_WORDS, MAX_CHARACTERS, MAX_CANDIDATES = 60_000, 2_000_000, 2_000_000
WORDS_AT_ONCE = 2048


class Request(NamedTuple):
    """A word that is to be looked up in some special way."""

    case_variants: tuple[str, ...]  # that it stands for, commonest first
    tags: tuple[int, ...] | None = None  # the only ones that it may take


Key: TypeAlias = str | Request


class NewEntries(NamedTuple):
    counts: list[int]  # how many candidates each entry has
    tag: Ints
    node: Floats
    context: Ints


class _Numbering(dict[Key, int]):
    """Gives a key that it lacks the next free entry, and queues it to be worked out."""

    def __init__(self, known: dict[str, int]) -> None:
        super().__init__(zip(known, count(1)))
        self.known, self.free = known, count(len(known) + 1)
        self.queue: list[Key] = []
        self.characters = 0

    def __missing__(self, key: Key) -> int:
        word = key if isinstance(key, str) else key.case_variants[0]
        self.characters += len(word)
        entry = find(self.known, word) + 1 if word is key else 0  # a known word, spelled otherwise
        if not entry:
            entry = next(self.free)
            self.queue.append(key)
        self[key] = entry
        return entry


class Entries:
    def __init__(
        self, known: dict[str, int], scores: Scores, work_out: Callable[[list[Key]], NewEntries]
    ) -> None:
        """`scores` holds the known words' candidates: word i has entry i + 1."""
        self._known, self._ready, self._work_out = known, scores, work_out
        self._lock = threading.Lock()
        self._reset()

    def _reset(self) -> None:
        self._numbering, self._scores = _Numbering(self._known), self._ready
        self._entries, self._candidates = len(self._known) + 1, len(self._ready.candidates.tag)

    def look_up(self, keys: Iterable[Key]) -> tuple[Scores, list[int]]:
        """Scores that hold candidates for all the keys, and each key's entry there."""
        with self._lock:
            numbering, queue = self._numbering, self._numbering.queue
            try:
                entries = list(map(numbering.__getitem__, keys))
                while queue:
                    self._append(self._work_out(queue[:WORDS_AT_ONCE]))
                    del queue[:WORDS_AT_ONCE]
            except BaseException:  # an interrupt must not leave numbers without entries
                self._reset()
                raise
            scores = self._scores
            if (
                len(numbering) > len(self._known) + MAX_WORDS
                or numbering.characters > MAX_CHARACTERS
                or self._candidates > len(self._ready.candidates.tag) + MAX_CANDIDATES
            ):
                self._reset()
        return scores, entries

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
        table.offsets[self._entries : entries + 1] = [*accumulate(new.counts, initial=start)]
        table.tag[start:stop], table.node[start:stop], table.context[start:stop] = new[1:]
        self._entries, self._candidates = entries, stop
