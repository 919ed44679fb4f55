"""The tag dictionary: which tags each word was seen with. It is also the baseline tagger."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import repeat

import numpy as np

from hmmtag.arrays import Bools, Floats, Ints, group_first, group_max, group_sum, ints, offsets_of
from hmmtag.models.words.counts import Counts

RARE = 10  # words seen no more often than this show how unknown ones behave
# One mark in its different spellings. A word falls back to the first that the model knows.
SAME_MARK = [
    ("“", "``", '"', "«"),
    ("„", "“", "``", '"'),
    ("«", "“", "``", '"'),
    ("”", "''", '"', "»"),
    ("»", "”", "''", '"'),
    ("``", '"', "“", "«"),
    ("''", '"', "”", "»"),
    ('"', "``", "“", "«"),
    ("‘", "`", "'"),
    ("`", "'", "‘"),
    ("…", "..."),
    ("...", "…"),
    ("—", "--", "–", "-"),
    ("–", "--", "-", "—"),
    ("--", "—", "–"),
    *(pair[::step] for step in (1, -1) for pair in zip(
        "()[]{}", ("-LRB-", "-RRB-", "-LSB-", "-RSB-", "-LCB-", "-RCB-")
    )),
]  # fmt: skip
OTHER_SPELLINGS = {first: others for first, *others in SAME_MARK}
LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)}
# Ligatures become letters; soft hyphens and zero-width characters go.
TYPESETTING = LIGATURES | dict.fromkeys([0xAD, 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF], "")
APOSTROPHE = re.compile("['’ʼ]")


def plain(word: str) -> str:
    """Without the typesetting that text from PDFs and web pages has."""
    return word.translate(TYPESETTING) or word


def lowered(word: str) -> str:
    """In lower case, and as long as the word, which Turkish İ would otherwise not be."""
    return word.replace("İ", "i").lower()


def other_spellings(word: str) -> Iterator[str]:
    word = unicodedata.normalize("NFC", word).replace("\u00a0", " ")
    yield word
    word = plain(word)
    yield word
    yield from OTHER_SPELLINGS.get(word, ())
    if APOSTROPHE.search(word):
        yield from (APOSTROPHE.sub(apostrophe, word) for apostrophe in "'’")


def find(index: Mapping[str, int], word: str) -> int:
    """The number of the word, or of another spelling of it; -1 if neither is known."""
    found = index.get(word, -1)
    if found >= 0 or (word.isascii() and "'" not in word and word not in OTHER_SPELLINGS):
        return found
    return next((index[other] for other in other_spellings(word) if other in index), -1)


class TagDictionary:
    """A ragged table of (word, tag) pairs."""

    def __init__(self, counts: Counts) -> None:
        self.counts, self.words, self.tags = counts, counts.words, counts.tags
        self.index = dict(zip(self.words, range(len(self.words))))
        opens = np.diff(counts.word * len(self.tags) + counts.tag, prepend=-1) > 0
        first_rows = opens.nonzero()[0]
        self.pair_of_row: Ints = opens.cumsum() - 1  # (rows of counts,)
        self.word, self.tag = counts.word[first_rows], counts.tag[first_rows]  # (pairs,)
        self.count: Floats = group_sum(counts.weight, self.pair_of_row)  # (pairs,)
        self.offsets = offsets_of(np.bincount(self.word))  # (words + 1,)
        self.word_count: Floats = group_sum(self.count, self.word)
        self.tag_count: Floats = group_sum(self.count, self.tag, len(self.tags))

    @cached_property
    def rare(self) -> Bools:
        """(words,) In a corpus with no rare words, the rarest serve."""
        rare: Bools = self.word_count <= max(RARE, self.word_count.min())
        return rare

    @cached_property
    def preference(self) -> Floats:
        """(pairs,) Counts, nudged so that a tie goes to the tag that is commoner overall."""
        nudged: Floats = self.count * (1 + 1e-7 * self.tag_count / self.tag_count.sum())[self.tag]
        return nudged

    def best_pairs(self, values: Floats) -> Ints:
        """For each word, its pair with the largest value."""
        best = group_max(values, self.word, len(self.words))
        return group_first(values == best[self.word], self.word, len(self.words))

    @cached_property
    def commonest(self) -> Ints:
        """(words,) Each word's most frequent tag."""
        return self.tag[self.best_pairs(self.preference)]

    @cached_property
    def tags_seen_once(self) -> Floats:
        """(tags,) The tag counts of the words seen once, or else of the rarest."""
        once = (self.word_count <= max(1, self.word_count.min()))[self.word]
        return group_sum(self.preference[once], self.tag[once], len(self.tags))

    def numbers(self, words: Sequence[str]) -> Ints:
        """Each word's number; -1 for an unknown word."""
        numbers = ints(map(self.index.get, words, repeat(-1)))
        for place in (numbers < 0).nonzero()[0].tolist():
            numbers[place] = find(self.index, words[place])
        return numbers

    def baseline(self, words: Sequence[str]) -> list[int]:
        tags = np.append(self.commonest, self.tags_seen_once.argmax())[self.numbers(words)]
        return list(tags.tolist())
