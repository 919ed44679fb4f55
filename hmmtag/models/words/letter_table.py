"""Words as rows of letters, so that thousands can be compared with a dictionary's at once."""

from collections.abc import Sequence

import numpy as np

from hmmtag.arrays import Array, Ints
from hmmtag.linear.features import Hashes, multipliers

WIDTH = 22  # letters in a row; the results hold only for words that are shorter than this
FACTORS = multipliers((WIDTH,))


class LetterTable:
    def __init__(self, words: Sequence[str]) -> None:
        self.strings: Array = np.array(words, f"U{WIDTH}")  # (words,)
        # (words, WIDTH) the same memory as code points, with zeros after the end of each word
        self.letters: Array = self.strings.view(np.uint32).reshape(-1, WIDTH)

    def at(self, places: Ints) -> Array:
        """Each word's letters at its row of places; 0 where a place is outside the word."""
        rows = WIDTH * np.arange(len(places))[:, None]
        return self.letters.take(rows + places, mode="clip") * (places >= 0)

    def hashes(self) -> Hashes:
        """(words,) the sum of the word's letters, each times the factor of its place."""
        sums: Hashes = self.letters @ FACTORS
        return sums


class KnownWords(LetterTable):
    """The words must be sorted. A word's number is its place among them."""

    def __init__(self, words: Sequence[str]) -> None:
        super().__init__(words)
        hashes = self.hashes()
        self._by_hash = hashes.argsort()
        self._sorted_hashes = hashes.take(self._by_hash)

    def shortened(self, words: LetterTable, lengths: Ints, most: int) -> Ints:
        """(words, most) the numbers of each word less 1, 2, ... last letters; -1 if unknown."""
        places = lengths[:, None] - np.arange(1, most + 1)
        dropped = (words.at(places) * FACTORS.take(places, mode="clip")).cumsum(1)
        hashes = words.hashes()[:, None] - dropped
        found = self._sorted_hashes[:-1].searchsorted(hashes)
        return np.where(self._sorted_hashes.take(found) == hashes, self._by_hash.take(found), -1)

    def nearest(self, words: LetterTable) -> tuple[Ints, Ints]:
        """(words,) each: the neighbour in sorted order that starts more alike, and by how much."""
        size = len(self.strings)
        place = self.strings.searchsorted(words.strings) % size
        earlier = (place - 1) % size
        later = (place + (self.strings.take(place) == words.strings)) % size
        has_ended = words.letters == 0
        with_earlier, with_later = (
            ((self.letters.take(numbers, 0) != words.letters) | has_ended).argmax(1)
            for numbers in (earlier, later)
        )
        nearest = np.where(with_later > with_earlier, later, earlier)
        return nearest, np.maximum(with_earlier, with_later)
