"""Letter case: where it is no evidence, and which known words a word may then be.

Each word is given a letter for its case, and patterns find the runs in which all words look alike:

    U  in capitals     T  capitalised      l  in lower case
    I  one capital     m  mixed: "iPhone"  s  in lower case, and short    -  with no case
"""

import re
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import filterfalse

from hmmtag.cache import BoundedCache
from hmmtag.models.words.counts import Counts
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.spelling import capitalised, find, lower_cases, lowered
from hmmtag.writing_systems import has_case

SHORT = 3  # letters; a headline leaves such words in lower case
COMMON_SHARE = 0.3  # of a title's capitalised words, which must be ones that are mostly lower case

# Letter case is no evidence in a whole sentence of one kind. Sentences stand between line ends.
ALL_LOWER = r"[ls-]++"
ALL_CAPITALS = r"(?=[I-]*+U)[UI-]++"
HEADLINE = r"(?=(?:[^T\n]*+T){3})[TUIms-]++"  # three capitalised words, and no long one that is not
WHOLE_SENTENCE = rf"\n({ALL_LOWER}|{ALL_CAPITALS}|{HEADLINE})(?=\n)"
# Nor is it evidence in a long run inside a sentence.
THREE_IN_CAPITALS = r"(U(?:[I-]{0,3}+U){2,}+)"
FIVE_CAPITALISED = r"(T(?:[UI-]?T){4,}+)"
RUNS = [re.compile(run) for run in (WHOLE_SENTENCE, THREE_IN_CAPITALS, FIVE_CAPITALISED)]
ANY_RUN = re.compile("|".join(run.pattern for run in RUNS))


def case_of(word: str) -> str:
    if word.islower():
        return "l" if len(word) > SHORT else "s"
    if word.isupper():
        return "U" if word[1:].isupper() else "I"
    if word[:1].isupper():
        return "T"
    return "-" if word == word.lower() else "m"


def capital_share(counts: Counts, dictionary: TagDictionary) -> float:
    """Of the words seen once, the share that have a capital, if not for opening a sentence."""
    is_once = (dictionary.word_count < 2).take(counts.word)
    once = counts.word[is_once & (counts.previous != counts.boundary)].tolist()
    capitalised: int = sum(counts.words[word][0].isupper() for word in once)
    return (capitalised + 1) / (len(once) + 2)


class CaseVariants:
    """Finds the words of the dictionary that differ from a word in letter case alone."""

    def __init__(self, dictionary: TagDictionary) -> None:
        self._dictionary = dictionary
        self._uses = dictionary.word_count.data
        self.of = BoundedCache(self._of)

    def caseless_runs(self, cases: str, word_at: Callable[[int], str]) -> Iterator[tuple[int, int]]:
        """Starts and stops in the letters of some sentences. Runs may overlap."""
        for pattern in RUNS:
            for found in pattern.finditer(cases):
                start, stop = found.span(1)
                if "T" not in found[1] or self._is_title(found[1], start, word_at):
                    yield start, stop

    def _is_title(self, cases: str, start: int, word_at: Callable[[int], str]) -> bool:
        """A row of names has capitals too, so some must be on words that mostly lack them."""
        words = [word_at(place) for place, case in enumerate(cases, start) if case == "T"][1:]
        return sum(map(self._is_common, words)) >= COMMON_SHARE * len(words)

    def _is_common(self, word: str) -> bool:
        usual = self.of[word][0]
        return usual.islower() and usual in self._dictionary.index

    def _of(self, word: str) -> tuple[str, ...]:
        """Its known spellings, commonest first. Failing that, in lower case and capitalised."""
        index, lower = self._dictionary.index, lowered(word)
        for form in lower_cases(word):
            numbers = [*self._with_capitals.get(form, ()), find(index, form)]
            numbers = [number for number in numbers if number >= 0]
            if numbers:
                numbers.sort(key=self._uses.__getitem__, reverse=True)
                return tuple(map(self._dictionary.words.__getitem__, numbers))
        return (lower, capitalised(lower)) if has_case(lower[:1]) else (word,)

    @cached_property
    def _with_capitals(self) -> dict[str, tuple[int, ...]]:
        """The numbers of the words that have any, by their lower case."""
        numbers: dict[str, tuple[int, ...]] = {}
        for word in filterfalse(str.islower, self._dictionary.words):
            if (lower := lowered(word)) != word:
                numbers[lower] = (*numbers.get(lower, ()), self._dictionary.index[word])
        return numbers
