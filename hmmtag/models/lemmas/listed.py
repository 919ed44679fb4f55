"""Lemmas from a lexicon, and how far each can be trusted.

A lexicon has conventions of its own, and its labels need not be the corpus's tags. So for each kind
of entry and each tag, training counts how often the entry's lemma was the corpus's. A verb's entry
then serves a word that is tagged VERB or AUX, while one that gives "me" the lemma "cla" is ignored.
"""

import zlib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple, Self

from hmmtag.cache import BoundedCache
from hmmtag.fields import Fields
from hmmtag.lexicon.lookup import LAST_PART_ONLY, LISTED_WITH_CAPITAL, WRITTEN_WITH_CAPITAL, Lexicon
from hmmtag.lexicon.tables import NO_LEMMA, Label
from hmmtag.spelling import loosely, lowered, shared_length

# The trust in a kind of entry that the corpus never met, by whether its label is named as the tag.
SAME_NAME_TRUST, OTHER_NAME_TRUST = 0.9, 0.4
TRUSTED = 0.5  # an entry with more trust is likelier right than wrong
SAMPLED_ENTRIES, SAMPLED_FORMS = 20_000, 60_000
MISFIT = 0.8  # that trust is this much lower for another letter case, and for a compound
BACKOFF = 3.0  # words, by which a count leans on that of the broader kind


class ListedLemma(NamedTuple):
    """One of a word's entries in the lexicon."""

    lemma: str
    loose_lemma: str  # as `spelling.loosely` gives it
    label_set: int
    fit: int
    change: str  # how the word's ending turns into the lemma's, as in "ies>y"; empty for no change
    head: int = 0  # letters before the last part, if only that is listed


class ListedLemmas:
    def __init__(self, lexicon: Lexicon, met: Mapping[str, int], right: Mapping[str, int]) -> None:
        """By kind of entry: for how many words the corpus met it, and agreed with its lemma."""
        self.lexicon, self._met, self._right = lexicon, met, right
        self._trust = BoundedCache(self._work_out_trust)
        self.label_names = cache(lambda label_set: _name(lexicon.labels_in(label_set)))
        self.cells_in = cache(self._name_cells)
        self.source_of = cache(lambda label_set: lexicon.labels_in(label_set)[0].source)

    def entries(self, words: Sequence[str], by_last_part: bool = True) -> list[list[ListedLemma]]:
        matches = self.lexicon.matches(words, by_last_part, minds_heads=by_last_part)
        entries: list[list[ListedLemma]] = [[] for _ in words]
        loose_words = list(map(loosely, words))
        columns = matches.word.tolist(), matches.label_set.tolist(), matches.fit.tolist()
        for (head, lemma), word, label_set, fit in zip(self.lexicon.lemmas(matches), *columns):
            if lemma == NO_LEMMA and words[word] != NO_LEMMA:
                continue
            if head:  # the last part of a compound keeps the case in which it was written
                part = words[word][len(head)]
                lemma = head + (lemma if part.isupper() else lowered(lemma[0]) + lemma[1:])
            loose = loosely(lemma)
            change = _change(loose_words[word], loose)
            entries[word].append(ListedLemma(lemma, loose, label_set, fit, change, len(head)))
        return entries

    def sample(self) -> list[tuple[str, str, str]]:
        """Forms from all over the lexicon, in lower case, each with its lemma and a cell."""
        forms = self.lexicon.tables.some_forms(SAMPLED_ENTRIES, SAMPLED_FORMS)
        return [
            (lowered(form), lowered(lemma), cell)
            for form, lemma, label_set in forms
            if lemma != NO_LEMMA
            for cell in self.cells_in(label_set)
        ]

    def _name_cells(self, label_set: int) -> list[str]:
        """Each label alone is one cell of a paradigm, such as the dative plural."""
        return [_name([label]) for label in self.lexicon.labels_in(label_set)]

    def trust(self, entry: ListedLemma, tag: str) -> float:
        """The probability that the entry's lemma is right for a word with this tag."""
        return self._trust[entry.label_set, entry.fit, entry.change, tag]

    def _work_out_trust(self, key: tuple[int, int, str, str]) -> float:
        entry, tag = ListedLemma("", "", *key[:3]), key[3]
        labels = self.lexicon.labels_in(entry.label_set)
        return max(self._trust_in(label, entry, tag) for label in labels)

    def _trust_in(self, label: Label, entry: ListedLemma, tag: str) -> float:
        trust = SAME_NAME_TRUST if label.pos == tag else OTHER_NAME_TRUST
        is_other_case = bool(entry.fit & LISTED_WITH_CAPITAL) != bool(
            entry.fit & WRITTEN_WITH_CAPITAL
        )
        trust *= MISFIT ** (is_other_case + bool(entry.fit & LAST_PART_ONLY))
        *broader, by_label, by_change = _kinds(label, entry, tag)
        for kind in broader:
            trust = self._smooth(kind, trust)
        # The label and the change of ending each shift the odds, as if they were independent.
        odds = _odds(self._smooth(by_label, trust)) * _odds(self._smooth(by_change, trust))
        return odds / (odds + _odds(trust))

    def _smooth(self, kind: str, prior: float) -> float:
        return (self._right.get(kind, 0) + BACKOFF * prior) / (self._met.get(kind, 0) + BACKOFF)

    @classmethod
    def learn(cls, lexicon: Lexicon, lemmas: Mapping[tuple[str, str], str]) -> Self:
        """`lemmas` has the corpus's usual lemma for each word and tag."""
        outcomes: Counter[tuple[ListedLemma, str, bool]] = Counter()
        forms = [word for word, _ in lemmas]
        entries = cls(lexicon.for_training(forms), {}, {}).entries(forms)
        for ((_, tag), lemma), listed in zip(lemmas.items(), entries):
            for entry in listed:
                kind = entry._replace(lemma="", loose_lemma="", head=0)
                outcomes[kind, tag, entry.loose_lemma == loosely(lemma)] += 1
        met, right = Counter[str](), Counter[str]()
        for (entry, tag, agrees), words in outcomes.items():
            labels = lexicon.labels_in(entry.label_set)
            kinds = dict.fromkeys(
                (kind for one in labels for kind in _kinds(one, entry, tag)), words
            )
            met.update(kinds)
            right.update(kinds if agrees else {})
        return cls(lexicon, met, right)

    def fields(self) -> dict[str, Any]:
        return {"met": self._met, "right": self._right}

    @classmethod
    def restore(cls, fields: Fields, lexicon: Lexicon) -> Self:
        return cls(lexicon, fields.counts("met"), fields.counts("right"))


class Kinds(NamedTuple):
    """The names under which an entry is counted. Each leans on the broader one before it."""

    by_pos: str  # the word's tag, with the entry's source and part of speech
    by_any_change: str  # and whether the lemma differs from the word
    by_fit: str  # and how the word differs from the listed form
    # These two each narrow `by_fit`.
    by_label: str  # with all the entry's features
    by_change: str  # with the change of ending


def _kinds(label: Label, entry: ListedLemma, tag: str) -> Kinds:
    parts = label.parts()
    # UniMorph has no column for the part of speech, which is its first feature.
    pos = label.pos if label.pos != "_" or not parts else parts[0]
    by_pos = f"{tag} {label.source} {pos}"
    by_any_change = f"{by_pos} {bool(entry.change):d}"
    by_fit = f"{by_any_change} {entry.fit}"
    by_label, by_change = f"{by_fit} = {' '.join(parts)}", f"{by_fit} {entry.change}"
    return Kinds(by_pos, by_any_change, by_fit, by_label, by_change)


def _name(labels: Iterable[Label]) -> str:
    """A short name that stays the same when more sources are added to the lexicon."""
    text = repr(sorted({(one.source, one.pos, *one.parts()) for one in labels}))
    return f"{zlib.crc32(text.encode(errors='replace')):x}"


def _change(word: str, lemma: str) -> str:
    """Both are in their loose spellings."""
    if word == lemma:
        return ""
    shared = shared_length(word, lemma)
    return f"{word[shared:]}>{lemma[shared:]}" if len(word) - shared <= 3 else "stem"


def _odds(probability: float) -> float:
    return (probability + 1e-4) / (max(1 - probability, 0) + 1e-4)
