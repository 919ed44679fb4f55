"""Let the neighbouring words choose among a word's lemmas, by naive Bayes.

The words before it hint at the inflection: "she" comes before a past tense and not before a plain
verb, so in "she lay" the lemma is the one that lists "lay" as its past tense. The words all around
hint at the lemma itself: "been" follows any form of "have", so "He's been" is "have". Raw text can
teach both, since most forms have only one lemma.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any, Self

import numpy as np

from hmmtag.arrays import Floats, Ints
from hmmtag.categorical import MISSING, Categorical
from hmmtag.corpus.batch import Strings
from hmmtag.fields import Fields
from hmmtag.models.lemmas.context import INFLECTIONS, LEMMAS, Text, Word

MOST_CHOICES = 3
BACKOFF = 50.0  # uses, by which one key's cues lean on those of all keys with its tag
FLOOR = 0.05  # of a cue's usual share; it has this much even with a key that never had it
WEIGHT = 0.7  # the cues overlap, so each counts for less than it would alone
FEWEST_USES, TOKENS_PER_CUE = 3, 5000  # a cue has 3 uses with a key, and one in 5,000 tokens
CONTESTED = 0.005  # a key is kept if it has rivals in this share of its uses
ANY_CUE = ""  # counts all the uses


class Cues:
    def __init__(self, counts: Mapping[str, Mapping[str, float]]) -> None:
        """`counts` has the cues that were seen with each inflection, and with each lemma."""
        self.counts = counts

    def choose(self, text: Text, tokens: Ints) -> Strings:
        """A lemma for each of these tokens."""
        words = text.words(text.pairs.codes.take(tokens))
        scores = np.full((len(words.values), MOST_CHOICES), -np.inf)  # logarithms
        for row, word in zip(scores, words.values):
            row[: len(word.choices)] = np.log([choice.score for choice in word.choices])
        scores = scores.take(words.codes, 0)
        for kind, lists in text.cues(tokens).items():
            tables = Categorical([self._tables(word, kind) for word in words.values], words.codes)
            for cues in lists:
                scores += WEIGHT * _log_likelihoods(tables, cues)
        best = Categorical(list(range(MOST_CHOICES)), scores.argmax(1))
        return words.paired(best).mapped(lambda pair: pair[0].choices[pair[1] or 0].lemma)

    def _tables(self, word: Word, kind: str) -> list[Mapping[str, float]]:
        """The counts for the word's tag, and then for each choice."""
        # Before format 5, all tags were summed together.
        overall = self.counts.get(kind + word.tag) or self.counts.get(kind, {})
        return [overall, *(self.counts.get(key, {}) for key in word.keys(kind))]

    @classmethod
    def learn(cls, text: Text, lemmas: Strings, earlier: "Cues | None") -> Self:
        """A token whose lemma is missing counts if it has one choice. `earlier` is added to."""
        counts: dict[str, Counter[str]] = defaultdict(Counter)
        for key, old in earlier.counts.items() if earlier else ():
            counts[key].update(old)
        words = text.words(text.pairs.codes)
        settled = words.paired(lemmas).mapped(_with_right_choice)
        tokens = (settled.codes != MISSING).nonzero()[0]
        settled, anything = settled.take(tokens), Categorical([ANY_CUE], np.zeros_like(tokens))
        contested = _contested_lemmas(words)
        for kind, lists in text.cues(tokens).items():
            for names in zip(*(_all_keys(word, kind, contested) for word in settled.values)):
                keys = Categorical.of(names)
                for cues in anything, *lists:
                    _count(keys.take(settled.codes), cues, counts)
        return cls(_pruned(counts))

    def fields(self) -> dict[str, Any]:
        return dict(self.counts)

    @classmethod
    def restore(cls, fields: Fields) -> Self:
        return cls({key: fields.counts(key) for key in fields.names()})


def _log_likelihoods(tables: Categorical[list[Mapping[str, float]]], cues: Strings) -> Floats:
    """(tokens, MOST_CHOICES) log P(cue | choice), smoothed toward P(cue | tag)."""
    pairs, codes = tables.paired(cues)
    likelihoods = np.ones((len(pairs), MOST_CHOICES))
    for row, ((overall, *own), cue) in enumerate(pairs):
        if cue and any(cue in table for table in own):
            usual = (overall.get(cue, 0) + 1) / (overall.get(ANY_CUE, 0) + 1)
            likelihoods[row, : len(own)] = [
                (table.get(cue, 0) + BACKOFF * usual) / (table.get(ANY_CUE, 0) + BACKOFF)
                + FLOOR * usual
                for table in own
            ]
    logarithms: Floats = np.log(likelihoods).take(codes, 0)
    return logarithms


def _with_right_choice(token: tuple[Word, str | None]) -> Word | None:
    (_, tag, choices), lemma = token
    fitting = [choice for choice in choices if lemma in (None, choice.lemma)]
    return Word("", tag, (fitting[0]._replace(score=1),)) if len(fitting) == 1 else None


def _contested_lemmas(words: Categorical[Word]) -> set[str]:
    """The keys that are worth their room. "the" is not, though a slip may be taken for it."""
    uses, contested = Counter[str](), Counter[str]()
    for word, count in zip(words.values, np.bincount(words.codes).tolist()):
        for key in word.keys(LEMMAS):
            (contested if len(word.choices) > 1 else uses)[key] += count
    return {key for key, count in contested.items() if count >= CONTESTED * uses[key]}


def _all_keys(word: Word, kind: str, contested: set[str]) -> list[str | None]:
    """Those under which a word that has one choice is counted."""
    if kind == LEMMAS:
        return [kind + word.tag, *(key if key in contested else None for key in word.keys(kind))]
    return [kind + word.tag, word.choices[0].labels or None, *word.rough_inflections()]


def _count(keys: Strings, cues: Strings, counts: Mapping[str, Counter[str]]) -> None:
    has_both = ((keys.codes != MISSING) & (cues.codes != MISSING)).nonzero()[0]
    pairs, codes = keys.take(has_both).paired(cues.take(has_both))
    for (key, cue), uses in zip(pairs, np.bincount(codes).tolist()):
        counts[key][cue or ANY_CUE] += uses


def _pruned(counts: Mapping[str, Counter[str]]) -> dict[str, dict[str, int]]:
    """Less the cues that are rare with a key, and those that are rare in the whole text."""
    overall = Counter[str]()
    for key in (key for key in counts if key.startswith((INFLECTIONS, LEMMAS))):
        overall.update(counts[key])
    least = overall[ANY_CUE] / 2 / TOKENS_PER_CUE  # each token is in both sums
    kept = {
        key: {
            cue: n for cue, n in sorted(table.items()) if n >= FEWEST_USES and overall[cue] >= least
        }
        for key, table in sorted(counts.items())
    }
    # A tag's sums over lemmas are needed only for the cues that one of its lemmas has.
    needed = {(key.partition("\t")[0], cue) for key in kept if "\t" in key for cue in kept[key]}
    for key in (key for key in kept if key.startswith(LEMMAS)):
        kept[key] = {cue: n for cue, n in kept[key].items() if (key[1:], cue) in needed}
    return {key: table for key, table in kept.items() if table}
