"""The words that a model looks up, where those are not quite the words that were written.

In a run of capitals, title case or lower case, a word is looked up in all its spellings. A straight
quotation mark is looked up as an opening or a closing one. `respelling` has found the words that
were typed without accents.
"""

from collections.abc import Sequence

import numpy as np

from hmmtag.arrays import flatten, owners_of, ranges
from hmmtag.cache import BoundedCache
from hmmtag.categorical import MISSING, Categorical
from hmmtag.corpus.batch import Batch
from hmmtag.models.lookup.entries import Key, Request
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.letter_case import ANY_RUN, CaseVariants, case_of

STRAIGHT, OPENING, CLOSING = '"', "“", "”"


class LookupForms:
    def __init__(self, dictionary: TagDictionary) -> None:
        self.case_variants = CaseVariants(dictionary)
        self._case_of = BoundedCache(case_of).__getitem__  # lone sentences share most words
        opening, closing = dictionary.baseline([OPENING, CLOSING])
        self._turns_quotes = opening != closing and min(dictionary.numbers([OPENING, CLOSING])) >= 0

    def __call__(self, batch: Batch) -> Batch:
        """With each word's commonest spelling, and `case_variants` where it has others too."""
        return self._with_case(self._with_quotes(batch))

    def keys(self, words: list[str]) -> Sequence[Key] | None:
        """The same for a lone sentence, with no arrays made; None if it needs them."""
        if self._turns_quotes and STRAIGHT in words:
            return None
        cases = "".join(["\n", *map(self._case_of, words), "\n"])
        if not ANY_RUN.search(cases):
            return words
        keys: list[Key] = list(words)
        for start, stop in self.case_variants.caseless_runs(cases, lambda place: words[place - 1]):
            for place in range(start - 1, stop - 1):
                case_variants = self.case_variants.of[words[place]]
                keys[place] = Request(case_variants) if len(case_variants) > 1 else case_variants[0]
        return keys

    def _with_case(self, batch: Batch) -> Batch:
        values, codes = batch.words
        # A line end goes before each sentence and after the last, as one more value.
        line_ends = np.append(0, batch.lengths.cumsum())
        padded = np.insert(codes, line_ends, len(values))
        letters = np.frombuffer("".join([*map(case_of, values), "\n"]).encode(), np.uint8)
        cases = letters.take(padded).tobytes().decode()
        runs = list(self.case_variants.caseless_runs(cases, lambda place: values[padded[place]]))
        forms = batch.spellings or Categorical([], np.full(batch.size, MISSING))
        if runs:
            start, stop = np.array(runs).T
            line_ends_before = np.searchsorted(line_ends + np.arange(len(line_ends)), start)
            tokens, _ = ranges(start - line_ends_before, stop - start)
            caseless = batch.words.take(tokens).paired(forms.take(tokens)).mapped(self._in_any_case)
            forms = forms.with_items(tokens, caseless)
        if not forms.values:
            return batch
        tokens = (forms.codes != MISSING).nonzero()[0]
        forms = forms.take(tokens)
        several = forms.mapped(lambda many: many if len(many) > 1 else None)
        return batch._replace(
            words=batch.words.with_items(tokens, forms.mapped(lambda many: many[0])),
            case_variants=several.spread(tokens, batch.size),
        )

    def _in_any_case(self, pair: tuple[str, tuple[str, ...] | None]) -> tuple[str, ...]:
        word, spellings = pair
        if spellings is None:
            return self.case_variants.of[word]
        return tuple(dict.fromkeys(flatten(map(self.case_variants.of.__getitem__, spellings))))

    def _with_quotes(self, batch: Batch) -> Batch:
        if not self._turns_quotes or STRAIGHT not in batch.words.values:
            return batch
        token = (batch.words.array() == STRAIGHT).nonzero()[0]
        sentence = owners_of(batch.lengths).take(token)
        last = batch.last_tokens.take(sentence)
        is_first = token == last + 1 - batch.lengths.take(sentence)
        # They alternate within a sentence, but none opens at its end.
        earlier = np.arange(len(token)) - np.searchsorted(sentence, sentence)
        closes = (earlier % 2 == 1) | ((token == last) & ~is_first)
        if batch.glued is not None:  # raw text shows it by the spaces on either side
            touches_left = batch.glued[token - 1] & ~is_first
            touches_right = batch.glued[token] & (token < last)
            closes = np.where(touches_left != touches_right, touches_left, closes)
        marks = Categorical([OPENING, CLOSING], closes.astype(np.intp))
        return batch._replace(words=batch.words.with_items(token, marks))
