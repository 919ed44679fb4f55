"""Guess a lemma by editing the word's ending, as the corpus did for words that end alike."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from operator import itemgetter
from typing import NamedTuple, Self, TypeAlias

from hmmtag.spelling import lowered, shared_length

MAX_SUFFIX = 7  # letters that choose an edit
MAX_PREFIX = 3  # letters that an edit may drop from the start, such as German "ge"
BACKOFF = 3.0
EDITS_TRIED = 6


class Edit(NamedTuple):
    """From "cities" to "city" is ("", "ies", "y")."""

    drop_start: str
    drop_end: str
    add_end: str

    @classmethod
    def between(cls, word: str, lemma: str) -> Self:
        shared = shared_length(word, lemma)
        for start in range(1, MAX_PREFIX + 1) if shared < 2 else ():
            if (inner := shared_length(word[start:], lemma)) > 2:
                return cls(word[:start], word[start + inner :], lemma[inner:])
        return cls("", word[shared:], lemma[shared:])

    def apply(self, word: str) -> str | None:
        """None if the edit does not fit the word, or would leave too little of it."""
        drop_start, drop_end, add_end = self
        if not (word.startswith(drop_start) and word.endswith(drop_end)):
            return None
        stem = word[len(drop_start) : len(word) - len(drop_end)]
        return stem + add_end if len(stem) > 1 or (stem and add_end) else None


Ranking: TypeAlias = list[tuple[Edit, float]]  # with their probabilities, likeliest first


class Edits:
    def __init__(self, lemmas: Mapping[tuple[str, str], str]) -> None:
        """`lemmas` has the lemma of each word, in lower case, with its tag."""
        # By tag and ending, an edit for each distinct word that ends so.
        self._edits: dict[str, dict[str, list[Edit]]] = defaultdict(lambda: defaultdict(list))
        self._rankings: dict[str, dict[str, Ranking]] = defaultdict(dict)  # by tag and ending
        edit_of = {key: Edit.between(key[0], lowered(lemma)) for key, lemma in lemmas.items()}
        words_with = Counter(edit_of.values())
        for (word, tag), edit in edit_of.items():
            if words_with[edit] == 1 and len(edit.add_end) > len(edit.drop_end) + 1:
                continue  # a one-off, such as "Sept." to "September"
            by_ending = self._edits[tag]
            for start in range(max(len(word) - MAX_SUFFIX, 0), len(word) + 1):
                by_ending[word[start:]].append(edit)

    def guesses(self, word: str, tag: str) -> Iterator[tuple[str, float]]:
        """Lemmas for a word in lower case, with their probabilities, likeliest first."""
        for edit, probability in self._ranking(word[-MAX_SUFFIX:], tag):
            if lemma := edit.apply(word):
                yield lemma, probability

    def _ranking(self, suffix: str, tag: str) -> Ranking:
        """The likeliest edits for words that end so, by Witten-Bell from the shorter ending."""
        edits, rankings = self._edits[tag], self._rankings[tag]
        while suffix and suffix not in edits:
            suffix = suffix[1:]
        if suffix not in rankings:
            seen = edits.get(suffix, [])
            pseudo_count = BACKOFF * len(set(seen))
            total = len(seen) + pseudo_count
            shorter = self._ranking(suffix[1:], tag) if suffix else []
            mixed = {edit: pseudo_count * share / total for edit, share in shorter}
            for edit in seen:
                # An edit that drops more than this ending has its chance at a longer one.
                if len(edit.drop_end) <= len(suffix):
                    mixed[edit] = mixed.get(edit, 0) + 1 / total
            rankings[suffix] = sorted(mixed.items(), key=itemgetter(1), reverse=True)[:EDITS_TRIED]
        return rankings[suffix]
