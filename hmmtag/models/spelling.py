"""Features of a word's spelling, in any script, and the numbering of feature values."""

import re
import unicodedata
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain, cycle, repeat
from typing import Self, TypeAlias

import numpy as np

from hmmtag.arrays import Ints, ints
from hmmtag.models.archive import Fields, require
from hmmtag.models.dictionary import Dictionary

# One value for each template; None where the template does not apply.
Row: TypeAlias = tuple[str | int | None, ...]


class _Classes(dict[int, str]):
    def __missing__(self, code: int) -> str:
        category = unicodedata.category(chr(code))
        kinds = {"Lu": "X", "Lt": "X", "Nd": "9", "So": "©", "Sc": "$"}
        self[code] = kinds.get(category, "x" if category[0] in "LM" else chr(code))
        return self[code]


CLASSES = _Classes()


def shape(word: str) -> str:
    """Letters and digits as their classes, with repeats merged: "Anti-5G" is "Xx-9X"."""
    if word.isalpha():
        if word.islower():
            return "x"
        if word.istitle() and len(word) > 1:
            return "Xx"
    return _merged(word[:24].translate(CLASSES))


@lru_cache(maxsize=4096)
def _merged(classes: str) -> str:
    return re.sub(r"(.)\1+", r"\1", classes)[:8]


class Spelling:
    """Describes a word by its letters and by the tags of related words, never by its own tags."""

    def __init__(self, dictionary: Dictionary) -> None:
        self._words, self._tags = dictionary.words, list(map(str, dictionary.commonest.tolist()))
        self._tag_of = dict(zip(self._words, self._tags)).get

    def __call__(self, word: str) -> Row:
        tag_of, lower, form = self._tag_of, word.lower(), shape(word)
        case, other_case = form[:2], word.title() if lower == word else lower
        last1, last2, last3 = lower[-1:], lower[-2:], lower[-3:]
        shared, relative = self._nearest(lower)
        return (
            form, last3, last1, last2, lower[-4:], lower[-5:],
            lower[:1], lower[:2], lower[:3], lower[:4],
            lower[-4:-1], lower[-5:-2],
            len(word) if len(word) < 12 else 12,
            case + last1, case + last2,
            f"{tag_of(other_case, '') if other_case != word else ''} {case}",
            f"{tag_of(lower[:-1], '')} {last1}",
            f"{tag_of(lower[:-2], '')} {last2}",
            f"{tag_of(lower[:-3], '')} {last3}",
            f"{relative} {shared if shared < 6 else 6}",
            f"{relative} {lower[shared:][-3:]}" if shared > 2 else None,
        )  # fmt: skip

    def _nearest(self, word: str) -> tuple[int, str]:
        """Of the other known words, the most letters that one starts with too, and its tag.

        That word is a neighbour in sorted order, and most often a form of the same stem.
        """
        words, most, tag = self._words, 0, ""
        place = bisect_left(words, word)
        after = place + 1 if place < len(words) and words[place] == word else place
        for index in (place - 1, after):
            if 0 <= index < len(words) and (other := words[index]).startswith(word[: most + 1]):
                most, tag = most + 1, self._tags[index]
                while most < len(word) and other[most : most + 1] == word[most]:
                    most += 1
        return most, tag


class Features:
    """Numbers each template's values from 1. Number 0 is for a value never learned."""

    def __init__(self, values: list[list[str | int]]) -> None:
        self.values = values
        self.size = 1
        self._numbers: list[dict[str | int | None, int]] = []
        for known in values:
            self._numbers.append(dict(zip(known, range(self.size, self.size + len(known)))))
            self.size += len(known)

    @classmethod
    def learn(cls, rows: Sequence[Row], least: int) -> Self:
        """Keep the values that at least `least` rows have."""
        tallies = (Counter(column).items() for column in zip(*rows))
        return cls([[v for v, n in tally if n >= least and v is not None] for tally in tallies])

    @classmethod
    def restore(cls, fields: Fields, name: str, templates: int) -> Self:
        values = fields.value(name, list)
        require(len(values) == templates, "the features are not this method's")
        return cls(values)

    def numbers(self, rows: Iterable[Row]) -> Ints:
        """(templates, rows)"""
        flat = ints(map(dict.get, cycle(self._numbers), chain.from_iterable(rows), repeat(0)))
        return np.reshape(flat, (-1, len(self._numbers))).T
