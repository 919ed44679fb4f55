"""Features of a token in its sentence: its own spelling, its neighbours, and pairs of these."""

import zlib
from collections import defaultdict
from collections.abc import Sequence
from itertools import count

import numpy as np

from hmmtag.arrays import Array, Ints, ints, owners_of
from hmmtag.models.dictionary import Dictionary
from hmmtag.models.features import Hashes, multipliers
from hmmtag.models.spelling import Spelling


def shifted(values: Array, lengths: Sequence[int], offset: int, outside: int = 1) -> Array:
    """For each token, the value `offset` tokens on; `outside` past either end of its sentence."""
    sentence = np.pad(owners_of(lengths), abs(offset), constant_values=-1)
    same = (np.roll(sentence, -offset) == sentence)[abs(offset) : -abs(offset)]
    return np.where(same, np.roll(values, -offset), outside)


class Window:
    def __init__(self, dictionary: Dictionary) -> None:
        self._dictionary, self._spelling = dictionary, Spelling(dictionary)

    def __call__(self, words: Sequence[str], lengths: Sequence[int], hints: list[Ints]) -> Hashes:
        """(tokens, templates). A hint is any whole number that a model knows of each token."""
        distinct: dict[str, int] = defaultdict(count().__next__)
        token = ints(map(distinct.__getitem__, words))
        known, numbers = self._dictionary.words, self._dictionary.numbers(list(distinct)).tolist()
        forms = [known[number] if number >= 0 else word for word, number in zip(distinct, numbers)]
        spelling = self._spelling(forms)[token]
        form, word = _hashed(forms)[token], _hashed([form.lower() for form in forms])[token]
        shape, suffix = spelling[:, 0], spelling[:, 1]

        def at(values: Hashes, *offsets: int) -> list[Hashes]:
            return [shifted(values, lengths, offset) for offset in offsets]

        extra = [hint.astype(np.uint64) for hint in hints]
        templates: list[tuple[Hashes, ...]] = [
            (),  # a bias
            (form,),
            (word,),
            *zip(at(word, -2, -1, 1, 2) + at(shape, -1, 1) + at(suffix, -1, 1)),
            *((word, other) for other in at(word, -1, 1) + extra[:1]),
            *((shape, other) for other in at(shape, -1, 1)),
            *zip(extra),
        ]
        hashes = np.empty((len(templates), len(words)), np.uint64)
        for row, values, (salt, *factors) in zip(hashes, templates, multipliers((len(hashes), 3))):
            row[:] = salt
            for value, factor in zip(values, factors):
                row += value * factor
        return np.hstack([spelling, hashes.T])


def _hashed(words: list[str]) -> Hashes:
    return np.array([zlib.crc32(word.encode(errors="surrogatepass")) for word in words], np.uint64)
