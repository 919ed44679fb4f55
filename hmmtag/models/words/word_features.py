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
from hmmtag.spelling import find_in_lower_case, plain, shared_length

# A word's description is a record with the fields below. It is packed into a string, a character
# to a field, since joining strings is by far the quickest way to get many small records into an
# array. `WordFeatures._description` packs it.
LAST_LETTERS = ["last5", "last4", "last3", "last2", "last1"]  # in lower case, as the first are
FIRST_LETTERS = ["first1", "first2", "first3", "first4"]
SHAPE = [f"shape{place}" for place in range(1, 9)]
CASE = SHAPE[:2]
ATTRIBUTES = [
    *LAST_LETTERS,
    *FIRST_LETTERS,
    "length",
    "tag in other case",
    *["tag less 1", "tag less 2", "tag less 3"],  # of the word less that many last letters
    "nearest tag",  # of the known word that starts most like it
    "shared letters",  # with that word
    *SHAPE,
]
# Each template is the fields that make one feature together. Saved models depend on their order.
TEMPLATE_FIELDS = {
    "shape": SHAPE,
    "last three letters": LAST_LETTERS[-3:],
    "last two letters": LAST_LETTERS[-2:],
    "last four letters": LAST_LETTERS[-4:],
    "last five letters": LAST_LETTERS,
    "three letters before the last two": LAST_LETTERS[:3],
    "first two letters": FIRST_LETTERS[:2],
    "first three letters": FIRST_LETTERS[:3],
    "first four letters": FIRST_LETTERS,
    "length": ["length"],
    "case and last letter": [*CASE, "last1"],
    "case and the other case's tag": [*CASE, "tag in other case"],
    "known stem and one letter": ["tag less 1", *LAST_LETTERS[-1:]],
    "known stem and two letters": ["tag less 2", *LAST_LETTERS[-2:]],
    "known stem and three letters": ["tag less 3", *LAST_LETTERS[-3:]],
    "nearest known word": ["nearest tag", "shared letters"],
}
TEMPLATES = Templates(ATTRIBUTES, list(TEMPLATE_FIELDS.values()))
SHORT = "0123456789ABC"  # small numbers as one character
LONGEST, MOST_SHARED = 12, 6  # the length and the shared letters count no further


# With a lexicon, a word's class is a feature alone, and joined with each of these templates.
JOINED_WITH_CLASS = [
    list(TEMPLATE_FIELDS).index(name)
    for name in ("shape", "last two letters", "case and last letter")
]
CLASS_SALTS = multipliers((len(JOINED_WITH_CLASS) + 1, 2))


def with_classes(hashes: Hashes, classes: Hashes) -> Hashes:
    """(words, more templates) given each word's class in a lexicon."""
    factor, salt = CLASS_SALTS.T
    scattered = (classes ^ classes >> np.uint64(32))[:, None] * factor + salt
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
        self._words, self._index = dictionary.words, dictionary.index
        # Each word's commonest tag as a letter. An unknown word has number -1, and gets the space.
        codes = np.append(dictionary.commonest + ord("A"), ord(" "))
        self._tags = codes.astype("<u4").tobytes().decode("utf-32-le")

    def __call__(self, words: Sequence[str]) -> Hashes:
        """(words, templates)"""
        descriptions = "".join(map(self._description, map(plain, words)))
        return TEMPLATES.hashes(code_points(descriptions))

    def _description(self, word: str) -> str:
        lower, tags, number = word.lower(), self._tags, self._index.get
        return (
            f"{lower[-5:].rjust(5)}{lower[:4].ljust(4)}{SHORT[min(len(word), LONGEST)]}"
            f"{self._other_case(word, lower)}{tags[number(lower[:-1], -1)]}"
            f"{tags[number(lower[:-2], -1)]}{tags[number(lower[:-3], -1)]}"
            f"{self._nearest(lower)}{shape(word)}"
        )

    def _other_case(self, word: str, lower: str) -> str:
        """The tag of a capitalised word in lower case, or of any other capitalised."""
        if word != lower:
            return self._tags[find_in_lower_case(self._index, word)]
        title = word.title()
        return self._tags[self._index.get(title, -1)] if title != word else " "

    def _nearest(self, word: str) -> str:
        """The tag of the known word that starts most like this, and how many letters they share.

        That word is a neighbour in sorted order, and is most often a form of the same stem.
        """
        words = self._words
        place = bisect_left(words, word) % len(words)
        earlier, later = (place - 1) % len(words), (place + (words[place] == word)) % len(words)
        nearest, shared = earlier, shared_length(word, words[earlier])
        if (with_later := shared_length(word, words[later])) > shared:
            nearest, shared = later, with_later
        return self._tags[nearest] + SHORT[min(shared, MOST_SHARED)] if shared else " 0"
