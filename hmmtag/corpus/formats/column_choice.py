"""Which column holds the words, which the tags, and which the lemmas: by evidence."""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import permutations
from typing import TypeAlias

from hmmtag.corpus.formats import names
from hmmtag.writing_systems import is_letters, is_syllable

Column: TypeAlias = Sequence[str]
EMPTY_OR_ID = r"[-_]?|\D*+\d.*"  # a cell with nothing in it, a counter, or an ID such as "s12"
FINALISTS = 12  # pairs of columns that are compared cell by cell, which is slow
MAX_COLUMNS = 20  # a line of prose may split into thousands, so only the first are judged


def choose(
    columns: list[Column], model_tags: Collection[str], word: int | None, tag: int | None
) -> tuple[int, int]:
    """The likeliest pair of a word column and a tag column, where either may be given."""
    columns = columns[: max(MAX_COLUMNS, (word or 0) + 1, (tag or 0) + 1)]
    if word in (None, 0) and tag in (None, 1) and _start_with_word_and_tag(columns, model_tags):
        return 0, 1
    pairs = [
        pair
        for pair in permutations(range(min(len(columns), MAX_COLUMNS)), 2)
        if word in (None, pair[0]) and tag in (None, pair[1])
    ]
    if not pairs:  # a row will show that a column is missing
        word = (1 if tag == 0 else 0) if word is None else word
        return word, word + 1 if tag is None else tag
    best, tag = _likeliest(pairs, columns[:MAX_COLUMNS], model_tags)
    twin = lemma_column(columns, best, tag) if word is None else None
    # Words vary more than their lemmas do, and have more capitals.
    if twin is not None and _variety(columns[twin]) > _variety(columns[best]):
        best = twin
    return best, tag


def _start_with_word_and_tag(columns: list[Column], model_tags: Collection[str]) -> bool:
    """Word, tag and lemma is the order that hmmtag and TreeTagger write."""
    if len(columns) < 3 or not names.are_tags(columns[1], model_tags, 0.8):
        return False
    is_numbered = _share(EMPTY_OR_ID, columns[0]) > 0.5
    fits = [_mean(cell in model_tags for cell in column) for column in columns[1:]]
    has_words = not is_numbered or columns[0] == columns[2]
    return has_words and fits[0] >= max(fits) and set(columns[1]) != {"_"}


def _variety(cells: Column) -> tuple[int, int]:
    return len(set(cells)), sum(cell[:1].isupper() for cell in cells)


def _likeliest(
    pairs: list[tuple[int, int]], columns: list[Column], model_tags: Collection[str]
) -> tuple[int, int]:
    """Tags are few, repeat, and do not resemble the words. Among equals, the leftmost win."""
    distinct = [len(set(column)) for column in columns]
    as_words = [_evidence_for_words(column, model_tags) for column in columns]
    as_tags = [_evidence_for_tags(column, model_tags) for column in columns]
    evidence = {
        (word, tag): as_words[word]
        + as_tags[tag]
        + min(distinct[word] / distinct[tag], 1)
        + 0.5 * distinct[word] / max(distinct)
        - 0.3 * word
        - 0.1 * tag
        for word, tag in pairs
    }
    finalists = sorted(pairs, key=evidence.__getitem__, reverse=True)[:FINALISTS]
    for word, tag in finalists:
        evidence[word, tag] -= 4 * max(resemblance(columns[word], columns[tag]) - 0.3, 0)
    return max(sorted(finalists), key=evidence.__getitem__)


def _evidence_for_words(cells: Column, model_tags: Collection[str]) -> float:
    numbered = _share(EMPTY_OR_ID, cells)
    like_tags = _mean(cell[:1].isalpha() and names.is_known_tag(cell, model_tags) for cell in cells)
    return -4 * max(numbered - 0.5, 0) - 2 * like_tags


def _evidence_for_tags(cells: Column, model_tags: Collection[str]) -> float:
    numbered = _share(r"[-_]?|[0-9]+", cells)  # empty, or a number
    is_label = cells[0] == "O" or names.is_known_tag(cells[0], model_tags)
    is_constant = len(set(cells)) == 1 and not is_label
    return 0.5 * _mean(cell in model_tags for cell in cells) - 3 * numbered - is_constant


def lemma_column(columns: list[Column], word: int, tag: int) -> int | None:
    others = [index for index in range(len(columns)) if index not in (word, tag)]
    alike = (index for index in others if resemblance(columns[word], columns[index]) > 0.5)
    return next(alike, None)


def resemblance(words: Column, others: Column) -> float:
    """The share of the words whose other cell starts like them, as a lemma's does."""
    alike = [
        word[:1].lower() == other[:1].lower()
        if is_syllable(word[0])
        else word[:2].lower() == other[:2].lower()
        for word, other in zip(words, others)
        if is_letters(word)
    ]
    return _mean(alike)


def _share(pattern: str, cells: Column) -> float:
    return _mean(map(bool, map(re.compile(pattern).fullmatch, cells)))


def _mean(verdicts: Iterable[bool]) -> float:
    """Importing `statistics` for this would slow every start."""
    votes = list(verdicts)
    return sum(votes) / max(len(votes), 1)
