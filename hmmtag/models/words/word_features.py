"""Features of a word's spelling, in any script."""

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from hmmtag.arrays import code_points
from hmmtag.linear.features import Hashes, Templates, multipliers
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.spelling import find_in_lower_case, plain

# A word's description is a record with the fields below. It is packed into a string, a character
# to a field, since joining strings is by far the quickest way to get many small records into an
# array. `WordFeatures._description` alone packs it.
ATTRIBUTES = (
    "54321"  # the last five letters, in lower case; 1 is the last
    "abcd"  # the first four
    "L"  # the length
    "O"  # the tag of the word in its other case
    "XYZ"  # the tags of the word less its last one, two and three letters
    "Nn"  # the tag of the known word that starts most like it, and how many letters they share
    "stuvwxyz"  # the shape, whose first two characters tell the case
)
TEMPLATES = Templates(ATTRIBUTES, [
    "stuvwxyz", "321", "21", "4321", "54321", "543", "ab", "abc", "abcd",
    "L", "st1", "stO", "X1", "Y21", "Z321", "Nn",
])  # fmt: skip
SHORT = "0123456789ABC"  # small numbers as one character


# With a lexicon, a word's class is a feature alone, and joined with each of these templates.
JOINED_WITH_CLASS = [0, 2, 10]  # the shape; the last two letters; the case and the last letter
CLASS_SALTS = multipliers((len(JOINED_WITH_CLASS) + 1, 2))


def with_classes(hashes: Hashes, classes: Hashes) -> Hashes:
    """(words, more templates) given each word's class in a lexicon."""
    scattered = (classes ^ classes >> np.uint64(32))[:, None] * CLASS_SALTS[:, 0] + CLASS_SALTS[
        :, 1
    ]
    scattered[:, 1:] += hashes[:, JOINED_WITH_CLASS]
    return np.hstack([hashes, scattered])


class _ShapeClasses(dict[int, str]):
    def __missing__(self, code: int) -> str:
        category = unicodedata.category(chr(code))
        kinds = {"Lu": "X", "Lt": "X", "Nd": "9", "So": "©", "Sc": "$"}
        self[code] = kinds.get(category, "x" if category[0] in "LM" else chr(code))
        return self[code]


CLASSES = _ShapeClasses()


def shape(word: str) -> str:
    """Classes of characters, repeats merged, padded to eight: "Anti-5G" is "Xx-9X   "."""
    if word.isalpha():
        if word.islower():
            return "x       "
        if word.istitle() and len(word) > 1:
            return "Xx      "
    return _merge_repeats(word[:24].translate(CLASSES))


@lru_cache(maxsize=4096)
def _merge_repeats(classes: str) -> str:
    return re.sub(r"(.)\1+", r"\1", classes)[:8].ljust(8)


class WordFeatures:
    """Describes words by their letters and by the tags of related words, never their own tags."""

    def __init__(self, dictionary: TagDictionary) -> None:
        self._words = dictionary.words
        self._tags = list(map(chr, (dictionary.commonest + ord("A")).tolist()))
        self._tag_of = dict(zip(self._words, self._tags)).get
        self._index = dictionary.index

    def __call__(self, words: Sequence[str]) -> Hashes:
        """(words, templates)"""
        return TEMPLATES.hashes(code_points("".join(map(self._description, words))))

    def _description(self, word: str) -> str:
        word = plain(word)
        tag_of, lower = self._tag_of, word.lower()
        if word != lower:
            number = find_in_lower_case(self._index, word)
            other_case = self._tags[number] if number >= 0 else " "
        else:
            other_case = tag_of(title, " ") if (title := word.title()) != word else " "
        return (
            f"{lower[-5:].rjust(5)}{lower[:4].ljust(4)}{SHORT[len(word) : len(word) + 1] or 'C'}"
            f"{other_case}"
            f"{tag_of(lower[:-1], ' ')}{tag_of(lower[:-2], ' ')}{tag_of(lower[:-3], ' ')}"
            f"{self._nearest(lower)}{shape(word)}"
        )

    def _nearest(self, word: str) -> str:
        """The fields N and n: the tag of the known word that starts most like this, and how much.

        That word is a neighbour in sorted order, and is most often a form of the same stem.
        """
        words = self._words
        place = bisect_left(words, word) % len(words)
        earlier, later = place - 1, (place + (words[place] == word)) % len(words)
        # Count the letters shared with the earlier neighbour, then see if the later shares more.
        shared, nearest = 0, earlier
        for ours, theirs in zip(word, words[earlier]):
            if ours != theirs:
                break
            shared += 1
        after = words[later]
        while shared < len(word) and after.startswith(word[: shared + 1]):
            shared, nearest = shared + 1, later
            if shared >= 6:
                break
        return self._tags[nearest] + SHORT[shared if shared < 6 else 6] if shared else " 0"
