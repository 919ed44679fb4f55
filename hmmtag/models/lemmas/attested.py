"""The lemmas that the training corpus gave its words, and the way in which it writes lemmas."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Self, TypeAlias

from hmmtag.arrays import ints
from hmmtag.fields import Fields, require
from hmmtag.spelling import (
    capitalised,
    has_one_spelling,
    loosely,
    lower_cases,
    lowered,
    other_spellings,
    plain,
    shared_length,
    straightened,
)
from hmmtag.writing_systems import has_case

NEARLY_NONE, FEW = 0.02, 0.25
LemmaCounts: TypeAlias = Mapping[tuple[str, str, str], int]  # of (word, tag, lemma)
Pair: TypeAlias = tuple[str, str]  # a word and its tag


class AttestedLemmas:
    def __init__(self, counts: LemmaCounts) -> None:
        self.counts = counts
        # In this order the commonest lemma is written last, and stays.
        rows = sorted(counts, key=counts.__getitem__)
        self.usual = {(word, tag): lemma for word, tag, lemma in rows}
        self.in_lower_case = {(lowered(word), tag): lemma for word, tag, lemma in rows}
        self.words = {word for word, _ in self.in_lower_case}  # in lower case

    def of(self, word: str, tag: str) -> dict[str, int]:
        """With their uses, commonest first. Another spelling or case serves if this one is new."""
        is_plain = has_one_spelling(word)
        if is_plain and word[1:].islower() and word[0] != "I" and lowered(word) not in self.words:
            return {}  # most new words
        for spelling in (word,) if is_plain else (word, *other_spellings(word)):
            if lemmas := self._as_written(spelling, tag):
                if (straight := straightened(spelling)) != spelling:  # it is the same word
                    both = Counter(lemmas) + Counter(self._as_written(straight, tag))
                    return dict(both.most_common())
                return lemmas
        word = straighten(word)
        for lower in lower_cases(word):
            for form in (lower,) if has_one_spelling(lower) else (lower, *other_spellings(lower)):
                if lemmas := self._in_any_case(form, tag):
                    return {self.apply_case(one, word, tag): uses for one, uses in lemmas.items()}
        return {}

    def _as_written(self, word: str, tag: str) -> dict[str, int]:
        if not (lemma := self.usual.get((word, tag))):
            return {}
        return self._ambiguous.get((word, tag)) or {lemma: self.counts[word, tag, lemma]}

    def _in_any_case(self, lower: str, tag: str) -> dict[str, int]:
        if (lower, tag) in self._ambiguous:
            return self._ambiguous[lower, tag]
        lemma = self.in_lower_case.get((lower, tag))
        return {lemma: self.counts.get((lower, tag, lemma), 1)} if lemma else {}

    def recased(self, lemma: str, word: str, tag: str) -> str:
        """A lexicon's lemma, capitalised as the corpus would have it."""
        if not lemma.islower() or word.islower():
            return lemma
        return self.apply_case(lemma, word.capitalize(), tag)

    def guessed_case(self, lemma: str, word: str, tag: str) -> str:
        return self.apply_case(lemma, straighten(word), tag, is_guess=True)

    def apply_case(self, lemma: str, word: str, tag: str, is_guess: bool = False) -> str:
        """In the case that such words' lemmas mostly have: lower, capitalised, or the word's."""
        usual = self._casings.get((_case_of(word), tag))
        usual = usual or ("same" if is_guess and not word.islower() else "lower")
        if usual == "lower":
            return lemma
        if usual == "capitalised":
            return capitalised(lemma)
        shared = shared_length(lowered(word), lowered(lemma))
        return word[:shared] + lemma[shared:] if is_guess or not word.islower() else lemma

    @cached_property
    def _ambiguous(self) -> dict[Pair, dict[str, int]]:
        """The lemmas of each pair that has several, commonest first."""
        lemmas: dict[Pair, dict[str, int]] = {}
        for (word, tag, lemma), uses in self.counts.items():
            if lemma != (usual := self.usual[word, tag]):
                lemmas.setdefault((word, tag), {usual: self.counts[word, tag, usual]})[lemma] = uses
        return lemmas

    @cached_property
    def uses(self) -> Counter[str]:
        """Of each lemma, by its loose spelling."""
        uses: Counter[str] = Counter()
        for (_, _, lemma), count in self.counts.items():
            uses[loosely(lemma)] += count
        return uses

    @cached_property
    def spellings(self) -> dict[Pair, str]:
        """By loose spelling and tag, how the corpus writes each of its lemmas."""
        return {(loosely(lemma), tag): lemma for (_, tag), lemma in self.usual.items()}

    @cached_property
    def _casings(self) -> dict[tuple[str, str], str]:
        """By a word's case and tag, the usual case of its lemma."""
        votes: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        for (word, tag), lemma in self.usual.items():
            word_case, lemma_case = _case_of(word), _case_of(lemma)
            votes[word_case, tag]["same" if lemma_case == word_case != "lower" else lemma_case] += 1
        return {key: counts.most_common(1)[0][0] for key, counts in votes.items()}

    @cached_property
    def capitalised_tags(self) -> set[str]:
        """Those whose lemmas nearly all have a capital, as German nouns do."""
        lemmas = self._by_capital
        return {tag for tag, _ in lemmas if lemmas[tag, False] < NEARLY_NONE * lemmas[tag, True]}

    @cached_property
    def lower_case_tags(self) -> set[str]:
        """Those whose lemmas mostly have none."""
        lemmas = self._by_capital
        return {tag for tag, _ in lemmas if lemmas[tag, True] < FEW * lemmas[tag, False]}

    @cached_property
    def _by_capital(self) -> Counter[tuple[str, bool]]:
        """Of the lemmas that could have one. In Japanese those are mostly names and acronyms."""
        firsts = ((tag, lemma[0]) for (_, tag), lemma in self.usual.items())
        return Counter((tag, first.isupper()) for tag, first in firsts if has_case(first))

    def fields(self) -> dict[str, Any]:
        words, tags, lemmas = zip(*self.counts)
        # Most lemmas are their words, and are left empty to keep the file small.
        others = [lemma if lemma != word else "" for word, lemma in zip(words, lemmas)]
        return {
            "words": words,
            "tags": tags,
            "lemmas": others,
            "counts": ints(self.counts.values()),
        }

    @classmethod
    def restore(cls, fields: Fields) -> Self:
        words, tags, lemmas = map(fields.strings, ("words", "tags", "lemmas"))
        counts = fields.ints("counts", (len(words),), 2**62).tolist()
        require(words and len(words) == len(tags) == len(lemmas), "the lemmas do not add up")
        lemmas = [lemma or word for word, lemma in zip(words, lemmas)]
        return cls(dict(zip(zip(words, tags, lemmas), counts)))


def straighten(word: str) -> str:
    return straightened(plain(word))


def _case_of(word: str) -> str:
    if word == word.lower():
        return "lower"
    return "capitalised" if word[1:] == word[1:].lower() else "mixed"
