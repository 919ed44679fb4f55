"""Features of a token in its sentence: its own spelling, its neighbours, and pairs of these."""

import zlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Array, Ints, offsets_of
from hmmtag.corpus.batch import Batch
from hmmtag.linear.features import Hashes, multipliers
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.word_features import TEMPLATES, WordFeatures

# (templates, 3) what each template adds to its hash, and multiplies its two values by
SALTS = multipliers((64, 3))
SHAPE_SALT = SALTS[31, 0]
OUTSIDE = 1  # this stands for a word beyond either end of the sentence


class TemplateGroup(NamedTuple):
    """Some templates' hashes. Most depend on one word, and are scored once for each word."""

    hashes: Hashes  # (items, templates)
    item: Ints | None  # each token's item, unless the items are the tokens


def shifted(values: Array, lengths: Ints | Sequence[int], offset: int, outside: int) -> Array:
    """For each token, the value `offset` tokens on; `outside` past either end of its sentence."""
    result, offsets = np.roll(values, -offset), offsets_of(lengths)
    for step in range(abs(offset)):
        result.put(offsets[:-1] + step if offset < 0 else offsets[1:] - 1 - step, outside, "clip")
    return result


class Window:
    def __init__(self, dictionary: TagDictionary) -> None:
        self._dictionary, self._spelling = dictionary, WordFeatures(dictionary)
        # Known words' descriptions, filled in as they are met; 0 until then.
        self._described = np.zeros((len(dictionary.words), TEMPLATES.size + 2), np.uint64)

    def __call__(self, batch: Batch, hints: list[Ints]) -> list[TemplateGroup]:
        """A hint is any whole number that a model knows of each token."""
        described = self._describe(batch.words.values)
        described = np.vstack([described, np.full_like(described[:1], OUTSIDE)])
        shape, suffix, *_, form, word = described.T
        token, salts = batch.words.codes, iter(SALTS)
        # By offset, each token's neighbour there, as a row of `described`.
        at = {n: shifted(token, batch.lengths, n, len(batch.words.values)) for n in (-2, -1, 1, 2)}

        def hashed(*templates: tuple[Hashes, ...]) -> Hashes:
            """(items, templates) A template is the values, none to two, that it joins."""
            hashes = np.empty((len(templates), len(templates[0][0])), np.uint64)
            for row, values, (salt, *factors) in zip(hashes, templates, salts):
                row[:] = salt
                for value, factor in zip(values, factors):
                    row += value * factor
            return hashes.T

        # Each call of `hashed` takes the next salts, so saved models depend on this order.
        bias = ()
        of_word = np.hstack([described[:, :-2], hashed((form,), (word,), bias)])

        words, shapes = word[token], shape[token]
        hint_values = [hint.astype(np.uint64) for hint in hints]
        word_with_neighbour = [(words, word[at[-1]]), (words, word[at[1]])]
        word_with_first_hint = [(words, hint) for hint in hint_values[:1]]
        three_shapes = (shapes, shape[at[-1]] * SHAPE_SALT + shape[at[1]])
        each_hint = [(hint,) for hint in hint_values]
        of_token = hashed(*word_with_neighbour, *word_with_first_hint, three_shapes, *each_hint)

        near = [TemplateGroup(hashed((word,), (shape,), (suffix,)), at[n]) for n in (-1, 1)]
        far = [TemplateGroup(hashed((word,)), at[n]) for n in (-2, 2)]
        return [TemplateGroup(of_word, token), *near, *far, TemplateGroup(of_token, None)]

    def of_words_alone(self, words: list[str]) -> Hashes:
        """(words, templates) the features that a word has whatever its neighbours."""
        hashes, token = self(Batch.of([words]), [])[0]
        return hashes[token]

    def _describe(self, words: list[str]) -> Hashes:
        """(words, templates) the spelling's hashes, the word's, and its lower case's."""
        number = self._dictionary.numbers(words)
        described = self._described[number]
        new = ((number < 0) | (described[:, -1] == 0)).nonzero()[0]
        known = self._dictionary.words
        forms = [
            known[n] if n >= 0 else words[i] for i, n in zip(new.tolist(), number[new].tolist())
        ]
        described[new, :-2] = self._spelling(forms)
        described[new, -2], described[new, -1] = _hash(forms), _hash(map(str.lower, forms))
        learned = new[number[new] >= 0]
        self._described[number[learned]] = described[learned]
        return described


def _hash(words: Iterable[str]) -> list[int]:
    return [zlib.crc32(word.encode(errors="surrogatepass")) for word in words]
