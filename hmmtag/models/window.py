"""Features of a token in its sentence: its own spelling, its neighbours, and pairs of words."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from typing import Any, Self

import numpy as np

from hmmtag.arrays import Ints, ints, owners_of
from hmmtag.models.archive import Fields
from hmmtag.models.dictionary import Dictionary
from hmmtag.models.spelling import Features, Row, Spelling

# Offset -> how many of a neighbour's first templates count: lower case, shape, last three letters.
NEIGHBOURS = {-2: 1, -1: 3, 1: 3, 2: 1}
VALUE_BITS = 56
LEAST = 2  # tokens that must have a feature for it to be kept


def shifted(values: Ints, lengths: Sequence[int], offset: int, outside: int) -> Ints:
    """For each token, the value `offset` tokens on; `outside` past either end of its sentence."""
    sentence = np.pad(owners_of(lengths), abs(offset), constant_values=-1)
    same = (np.roll(sentence, -offset) == sentence)[abs(offset) : -abs(offset)]
    return np.where(same, np.roll(values, -offset, -1), outside)


class Window:
    """Feature numbers come in blocks: the token's own, one for each neighbour, then joint ones.

    A joint feature is a pair of words or of shapes, or a hint: any whole number that a model knows
    of a token. The first hint is also paired with the word.
    """

    def __init__(
        self, dictionary: Dictionary, features: Features | None = None, joint: Ints | None = None
    ) -> None:
        self._dictionary, self._spelling = dictionary, Spelling(dictionary)
        self._features = features or Features([])
        self._joint = np.zeros(0, np.intp) if joint is None else joint  # sorted keys

    @classmethod
    def learn(
        cls, dictionary: Dictionary, words: Sequence[str], lengths: Sequence[int], hints: list[Ints]
    ) -> tuple[Self, Ints]:
        """The features that occur often enough, and the training tokens' numbers under them."""
        window = cls(dictionary)
        rows, token = window._describe(words)
        repeats = np.minimum(np.bincount(token), LEAST).tolist()
        window._features = Features.learn(
            [r for r, n in zip(rows, repeats) for _ in range(n)], LEAST
        )
        own = window._features.numbers(rows)[:, token]
        keys, counts = np.unique(window._joint_keys(own, lengths, hints), return_counts=True)
        window._joint = keys[counts >= LEAST]
        return window, window._numbers(own, lengths, hints)

    @property
    def size(self) -> int:
        return self._features.size + sum(map(self._block, NEIGHBOURS.values())) + len(self._joint)

    def numbers(self, words: Sequence[str], lengths: Sequence[int], hints: list[Ints]) -> Ints:
        """(templates, tokens)"""
        rows, token = self._describe(words)
        return self._numbers(self._features.numbers(rows)[:, token], lengths, hints)

    def _describe(self, words: Sequence[str]) -> tuple[list[Row], Ints]:
        """A row for each distinct word, and each token's row."""
        distinct: dict[str, int] = defaultdict(count().__next__)
        token = ints(map(distinct.__getitem__, words))
        known = self._dictionary.words
        numbers = self._dictionary.numbers(list(distinct)).tolist()
        forms = (known[number] if number >= 0 else word for word, number in zip(distinct, numbers))
        return [(form.lower(), *self._spelling(form), form, 0) for form in forms], token

    def _block(self, templates: int) -> int:
        """Room for the first templates' values, for "never learned", and for "no neighbour"."""
        return sum(map(len, self._features.values[:templates])) + 2

    def _numbers(self, own: Ints, lengths: Sequence[int], hints: list[Ints]) -> Ints:
        blocks, start = [own], self._features.size
        for offset, templates in NEIGHBOURS.items():
            size = self._block(templates)
            blocks.append(start + shifted(own[:templates], lengths, offset, size - 1))
            start += size
        keys = self._joint_keys(own, lengths, hints)
        place = np.searchsorted(self._joint, keys)
        blocks.append(np.where(np.append(self._joint, -1)[place] == keys, start + place, 0))
        return np.concatenate(blocks)

    def _joint_keys(self, own: Ints, lengths: Sequence[int], hints: list[Ints]) -> Ints:
        """(joint templates, tokens) a template's number and a value, in one integer."""
        size = self._block(2)
        word_and_shape = own[:2]
        pairs = (
            shifted(word_and_shape, lengths, at, size - 1) * size + word_and_shape for at in (-1, 1)
        )
        values = np.vstack([*pairs, *(hint * size + own[0] for hint in hints[:1]), *hints])
        keys: Ints = values | np.arange(len(values))[:, None] << VALUE_BITS
        return keys

    def fields(self) -> dict[str, Any]:
        return {"features": self._features.values, "joint_steps": np.diff(self._joint, prepend=0)}

    @classmethod
    def restore(cls, fields: Fields, dictionary: Dictionary) -> Self:
        templates = len(Spelling(dictionary)("a")) + 3
        joint = fields.ints("joint_steps", (-1,), 2**62).cumsum()
        return cls(dictionary, Features.restore(fields, "features", templates), joint)
