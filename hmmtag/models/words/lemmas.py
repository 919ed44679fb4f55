"""Lemmas: look up the word with its tag, or else apply the likeliest edit of its ending."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from operator import itemgetter
from typing import Any, NamedTuple, Self, TypeAlias

from hmmtag.arrays import ints
from hmmtag.cache import BoundedCache
from hmmtag.fields import Fields, require
from hmmtag.models.words.dictionary import lowered, plain

MAX_SUFFIX = 7  # letters that choose an edit
MAX_PREFIX = 3  # letters that an edit may drop from the start, such as German "ge"
BACKOFF = 3.0
EDITS_TRIED = 6
# How much likelier a result becomes if it is a known lemma with this tag, or a known word.
KNOWN_LEMMA, KNOWN_WORD = 300.0, 2.0

LemmaCounts: TypeAlias = Mapping[tuple[str, str, str], int]  # of (word, tag, lemma)
Ranking: TypeAlias = list[tuple["Edit", float]]


class Edit(NamedTuple):
    """From "cities" to "city" is ("", "ies", "y")."""

    drop_start: str
    drop_end: str
    add_end: str

    @classmethod
    def between(cls, word: str, lemma: str) -> Self:
        shared = _shared(word, lemma)
        for start in range(1, MAX_PREFIX + 1) if shared < 2 else ():
            if (inner := _shared(word[start:], lemma)) > 2:
                return cls(word[:start], word[start + inner :], lemma[inner:])
        return cls("", word[shared:], lemma[shared:])

    def applied(self, word: str) -> str | None:
        drop_start, drop_end, add_end = self
        if not (word.startswith(drop_start) and word.endswith(drop_end)):
            return None
        stem = word[len(drop_start) : len(word) - len(drop_end)]
        return stem + add_end if len(stem) > 1 or (stem and add_end) else None


class Lemmatiser:
    def __init__(self, counts: LemmaCounts) -> None:
        self.counts = counts
        # In this order the commonest lemma is written last, and stays.
        rows = sorted(counts, key=counts.__getitem__)
        self._known = {(word, tag): lemma for word, tag, lemma in rows}
        self._in_lower_case = {(lowered(word), tag): lemma for word, tag, lemma in rows}
        self._cache = BoundedCache(self._lemma)
        self._rankings: dict[str, dict[str, Ranking]] = defaultdict(dict)  # by tag and ending

    def lemmas(self, pairs: Iterable[tuple[str, str | None]]) -> list[str]:
        """For words with their tags. Each pair is worked out once."""
        cache = self._cache
        return [cache[f"{tag or ''}\t{word}"] for word, tag in pairs]

    def _lemma(self, key: str) -> str:
        tag, _, word = key.partition("\t")
        lemma = self._known.get((word, tag))
        if lemma is not None:
            return lemma
        word = (
            word if word.isascii() else plain(unicodedata.normalize("NFC", word)).replace("’", "'")
        )
        lower = lowered(word)
        lemma = self._known.get((word, tag)) or self._in_lower_case.get((lower, tag))
        return self._cased(lemma or self._guess(lower, tag), word, tag, is_guess=not lemma)

    def _guess(self, word: str, tag: str) -> str:
        best, best_score = word, 0.0
        lemmas, words = self._vocabulary
        for edit, score in self._ranking(word[-MAX_SUFFIX:], tag):
            if score * KNOWN_LEMMA <= best_score:
                break
            if lemma := edit.applied(word):
                if (lemma, tag) in lemmas:
                    score *= KNOWN_LEMMA
                elif lemma in words and lemma != word:
                    score *= KNOWN_WORD
                if score > best_score:
                    best, best_score = lemma, score
        return best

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

    def _cased(self, lemma: str, word: str, tag: str, is_guess: bool) -> str:
        """In the case that such words' lemmas mostly have: lower, capitalised, or the word's."""
        usual = self._casings.get((_case_of(word), tag), None)
        usual = usual or ("same" if is_guess and not word.islower() else "lower")
        if usual == "lower":
            return lemma
        if usual == "capitalised":
            return lemma[:1].upper() + lemma[1:]
        lower = lowered(word)
        shared = len(lower) if lemma == lower else _shared(lower, lowered(lemma))
        return word[:shared] + lemma[shared:] if is_guess or not word.islower() else lemma

    @cached_property
    def _edits(self) -> dict[str, dict[str, list[Edit]]]:
        """By tag and ending, an edit for each distinct word."""
        edits: dict[str, dict[str, list[Edit]]] = defaultdict(lambda: defaultdict(list))
        own = {
            key: Edit.between(key[0], lowered(lemma)) for key, lemma in self._in_lower_case.items()
        }
        words_with = Counter(own.values())
        for (word, tag), edit in own.items():
            if words_with[edit] == 1 and len(edit.add_end) > len(edit.drop_end) + 1:
                continue  # a one-off, such as "Sept." to "September"
            by_ending = edits[tag]
            for start in range(max(len(word) - MAX_SUFFIX, 0), len(word) + 1):
                by_ending[word[start:]].append(edit)
        return edits

    @cached_property
    def _vocabulary(self) -> tuple[set[tuple[str, str]], set[str]]:
        lemmas = {(lowered(lemma), tag) for (_, tag), lemma in self._known.items()}
        return lemmas, {word for word, _ in self._in_lower_case}

    @cached_property
    def _casings(self) -> dict[tuple[str, str], str]:
        votes: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        for (word, tag), lemma in self._known.items():
            own, its = _case_of(word), _case_of(lemma)
            votes[own, tag]["same" if its == own != "lower" else its] += 1
        return {key: counts.most_common(1)[0][0] for key, counts in votes.items()}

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


def _case_of(word: str) -> str:
    if word == word.lower():
        return "lower"
    return "capitalised" if word[1:] == word[1:].lower() else "mixed"


def _shared(word: str, other: str) -> int:
    """How many letters they start with alike."""
    if word.startswith(other):
        return len(other)
    pairs = enumerate(zip(word, other))
    return next((at for at, (ours, theirs) in pairs if ours != theirs), min(len(word), len(other)))
