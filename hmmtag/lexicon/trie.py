"""A set of strings that can be searched for at many places in a text at once.

The strings are sorted and front-coded: each is stored as the number of letters that it shares with
the one before, and the rest of its letters. "car", "cart", "cat" become (0, "car"), (3, "t"),
(2, "t"). Every stored letter is then one node of a trie, so loading takes no loop over the strings.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from hmmtag.arrays import Ints, code_points, ints, offsets_of
from hmmtag.fields import Fields, require
from hmmtag.spelling import shared_length

LETTER_BITS = 21  # enough for any Unicode character
MANY_SEARCHES = 500
PAST_ALL_KEYS = np.iinfo(np.int64).max


class Level(NamedTuple):
    """The nodes at one depth of the trie, in sorted order."""

    first_string: Ints  # (nodes,) the first string whose path goes through the node
    key: Ints  # (nodes + 1,) the parent's place in its level, joined with the node's letter
    ending_string: Ints  # (nodes,) the string that ends at the node, or -1


class Hits(NamedTuple):
    """Strings that were found in a text."""

    search: Ints  # (hits,) which of the given starts it was found at
    stop: Ints  # (hits,) where it ends in the text
    string: Ints  # (hits,) its number in sorted order


class Trie:
    def __init__(self, shared: Ints, added: Ints, letters: str) -> None:
        """String i has `shared[i]` letters of string i - 1, and then `added[i]` of `letters`."""
        self.size = len(shared)
        self._shared, self._added, self._letters = shared, added, letters
        self.codes, self._length = code_points(letters), shared + added
        # Where the string's first letter would be in `letters`, if it shared none.
        self._origin = offsets_of(added)[:-1] - shared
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

    def _level(self, depth: int) -> Level:
        """Levels are built when a search first reaches them, which keeps start-up short."""
        if depth not in self._levels:
            string = ((self._shared <= depth) & (self._length > depth)).nonzero()[0]
            key = self.codes.take(self._origin.take(string) + depth).astype(np.int64)
            if depth:
                # The parent is the latest node of the level above that this string has passed.
                above = self._levels[depth - 1].first_string
                key |= (above.searchsorted(string, "right") - 1) << LETTER_BITS
            ending = np.where(self._length.take(string) == depth + 1, string, -1)
            self._levels[depth] = Level(string, np.append(key, PAST_ALL_KEYS), ending)
        return self._levels[depth]

    def fields(self) -> dict[str, Any]:
        return {"shared": self._shared, "own": self._added, "letters": self._letters}

    @classmethod
    def restore(cls, fields: Fields) -> Self:
        letters = fields.value("letters", str)
        shared = fields.ints("shared", (-1,), len(letters) + 1)
        added = fields.ints("own", shared.shape, len(letters) + 1)
        require(len(added) and added.sum() == len(letters), "the lexicon's letters do not add up")
        require(not shared[0], "the lexicon's letters do not add up")
        return cls(shared, added, letters)
