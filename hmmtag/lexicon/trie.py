"""A set of strings that can be searched for at many places in a text at once.

The strings are sorted and front-coded: each is stored as the number of letters that it shares with
the one before, and the rest of its letters. "car", "cart", "cat" become (0, "car"), (3, "t"),
(2, "t"). Every stored letter is then one node of a trie, so loading takes no loop over the strings.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple, Self

import numpy as np

from hmmtag.arrays import Array, Ints, code_points, ints, items_of, objects, offsets_of
from hmmtag.fields import Fields, require
from hmmtag.spelling import shared_length

LETTER_BITS = 21  # enough for any Unicode character
MANY_SEARCHES = 500
PAST_ALL_KEYS = np.iinfo(np.int64).max


class Level(NamedTuple):
    """The nodes at one depth of the trie, in sorted order."""

    key: Ints  # (nodes + 1,) the parent's place in its level, joined with the node's letter
    ending_string: Ints  # (nodes,) the string that ends at the node, or -1


class Hits(NamedTuple):
    """Strings that were found in a text."""

    search: Ints  # (hits,) which of the given starts it was found at
    stop: Ints  # (hits,) where it ends in the text
    string: Ints  # (hits,) its number in sorted order


class Readings(NamedTuple):
    """A ragged table: the letters that a text may be taken to have at each of its places."""

    offsets: Ints  # (places + 1,)
    letter: Array  # (readings,) like the next two
    code: Ints
    stop: Ints  # the place at which the next letter starts

    @classmethod
    def of(cls, text: str, typed: Mapping[str, Sequence[str]]) -> Self:
        """Each character is itself, or one of the letters that are `typed` so."""
        codes = code_points(text).astype(np.intp)
        places = np.arange(len(text))
        parts = [(places, codes, places + 1)]
        for letter, forms in typed.items():
            for form in forms:
                found = (codes == ord(form[0])).nonzero()[0]
                found = found[codes.take(found + len(form) - 1, mode="clip") == ord(form[-1])]
                parts.append((found, np.full(len(found), ord(letter)), found + len(form)))
        place, code, stop = map(np.concatenate, zip(*parts))
        order = place.argsort(kind="stable")
        letters = code.take(order).astype("<u4").view("<U1").astype(object)
        return cls(offsets_of(np.bincount(place)), letters, code.take(order), stop.take(order))


class Trie:
    def __init__(self, shared: Ints, added: Ints, letters: str) -> None:
        """String i has `shared[i]` letters of string i - 1, and then `added[i]` of `letters`."""
        self.size = len(shared)
        self._shared, self._added, self._letters = shared, added, letters
        self.codes, self._length = code_points(letters), shared + added
        # Where the string's first letter would be in `letters`, if it shared none.
        self._origin = (offsets_of(added)[:-1] - shared).astype(np.int32)
        self._levels: dict[int, Level] = {}

    @classmethod
    def of(cls, strings: Sequence[str]) -> Self:
        """The strings must be sorted and distinct."""
        shared = list(map(shared_length, strings, ["", *strings]))
        rests = [string[count:] for string, count in zip(strings, shared)]
        return cls(ints(shared), ints(map(len, rests)), "".join(rests))

    def __iter__(self) -> Iterator[str]:
        string, done = "", 0
        for shared, added in zip(self._shared.tolist(), self._added.tolist()):
            string = string[:shared] + self._letters[done : done + added]
            done += added
            yield string

    def search(self, text: Ints, starts: Ints, first_letters: Ints | None = None) -> Hits:
        """Find every string that the text has at any of the starts.

        `text` holds code points, and ends with a character that no string has. `first_letters`
        may stand in for the text's letters at the starts.
        """
        search, place = np.arange(len(starts)), starts
        # The empty string, if it is in the set, comes first and is found everywhere.
        found = [(search, place, np.full(len(search), -1 if self._length[0] else 0))]
        node, depth = np.zeros_like(search), 0
        letter = text.take(place) if first_letters is None else first_letters
        if len(starts) > MANY_SEARCHES:
            # In this order the searches visit neighbouring nodes, which takes half the time.
            second, third = (text.take(starts + step, mode="clip") for step in (1, 2))
            search = np.ravel_multi_index([letter, second, third], [1 << 20] * 3, "clip").argsort()
            place, letter = place.take(search), letter.take(search)
        # All the searches go down one level together, and each drops out when it finds no child.
        while len(search):
            level = self._level(depth)
            key = node << LETTER_BITS | letter
            node = level.key.searchsorted(key)
            alive = (level.key.take(node) == key).nonzero()[0]
            search, place, node = search.take(alive), place.take(alive) + 1, node.take(alive)
            found.append((search, place, level.ending_string.take(node)))
            letter, depth = text.take(place), depth + 1
        search, stop, string = map(np.concatenate, zip(*found))
        whole = (string >= 0).nonzero()[0]
        return Hits(search.take(whole), stop.take(whole), string.take(whole))

    def spell(self, starts: Ints, readings: Readings) -> tuple[Ints, Ints, Array]:
        """As `search`, in a text whose letters may each be read in several ways.

        For each string that is found: which start it was found at, where it ends, and the string.
        """
        search, place, node = np.arange(len(starts)), starts, np.zeros_like(starts)
        spelled = objects([""]).repeat(len(starts))
        found = [(search, place, spelled, np.full(len(starts), not self._length[0]))]
        for depth in count():
            # Each search branches into one for each reading, and most of those find no child.
            reading, parent = items_of(readings.offsets, place)
            level, key = (
                self._level(depth),
                node.take(parent) << LETTER_BITS | readings.code[reading],
            )
            node = level.key.searchsorted(key)
            if not len(alive := (level.key.take(node) == key).nonzero()[0]):
                break
            reading, parent, node = reading.take(alive), parent.take(alive), node.take(alive)
            search, place = search.take(parent), readings.stop.take(reading)
            spelled = spelled.take(parent) + readings.letter.take(reading)
            found.append((search, place, spelled, level.ending_string.take(node) >= 0))
        search, stop, spelled, is_whole = map(np.concatenate, zip(*found))
        return search[is_whole], stop[is_whole], spelled[is_whole]

    def _level(self, depth: int) -> Level:
        """Levels are built when a search first reaches them, which keeps start-up short."""
        if depth not in self._levels:
            string = self._first_strings(depth)
            key = self.codes.take(self._origin.take(string) + depth).astype(np.int64)
            if depth:
                # The parent is the latest node of the level above that this string has passed.
                above = self._first_strings(depth - 1)
                key |= (above.searchsorted(string, "right") - 1) << LETTER_BITS
            ending = np.where(self._length.take(string) == depth + 1, string, -1)
            self._levels[depth] = Level(np.append(key, PAST_ALL_KEYS), ending.astype(np.int32))
        return self._levels[depth]

    def _first_strings(self, depth: int) -> Ints:
        """(nodes at this depth,) the first string whose path goes through each."""
        return ((self._shared <= depth) & (self._length > depth)).nonzero()[0]

    def fields(self) -> dict[str, Any]:
        return {"shared": self._shared, "own": self._added, "letters": self._letters}

    @classmethod
    def restore(cls, fields: Fields) -> Self:
        letters = fields.value("letters", str)
        shared = fields.ints("shared", (-1,), len(letters) + 1, np.int32)
        added = fields.ints("own", shared.shape, len(letters) + 1, np.int32)
        require(len(added) and added.sum() == len(letters), "the lexicon's letters do not add up")
        require(not shared[0], "the lexicon's letters do not add up")
        return cls(shared, added, letters)
