"""Signs that a corpus was not read as it was meant."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np

from hmmtag.categorical import MISSING
from hmmtag.corpus.batch import Batch
from hmmtag.corpus.formats.names import is_known_tag
from hmmtag.errors import quoted
from hmmtag.spelling import shared_length

FEW = 10  # with fewer tags or sentences than this, no fault can be told from chance
LONG_SENTENCE = 2000  # tokens
RARER = 3  # a mistyped tag must be this many times rarer than the tag that it resembles
MOST_TAGS = 1000  # in a larger tag set, slips are not looked for
ENOUGH_WORDS = 10_000  # a corpus this long has far more words than any tag set has tags


class Plausibility:
    def __init__(self) -> None:
        self._words: set[str] = set()
        self._tags: set[str] = set()
        self._tag_uses: Counter[str] = Counter()
        self._first_use: dict[str, str] = {}  # the place of each tag's first sentence
        self._sentences = self._one_word = self._longest = 0

    def observe(self, batch: Batch) -> None:
        if len(self._words) < ENOUGH_WORDS:
            self._words.update(batch.words.values)
            self._tags.update(batch.given_tags.values)
        self._count_tags(batch)
        self._sentences += len(batch.lengths)
        self._one_word += int((batch.lengths == 1).sum())
        self._longest = max(self._longest, int(batch.lengths.max()))

    def _count_tags(self, batch: Batch) -> None:
        tags, codes = batch.given_tags
        if len(self._tag_uses) > MOST_TAGS:
            return
        for code, token, uses in zip(*np.unique(codes, return_index=True, return_counts=True)):
            if code != MISSING:
                self._tag_uses[tags[code]] += int(uses)
                if tags[code] not in self._first_use:
                    self._first_use[tags[code]] = batch.place(batch.locate(token)[0])

    def _slips(self) -> Iterator[str]:
        """Rare tags that are nearly the spelling of a common one."""
        uses = self._tag_uses if len(self._tag_uses) <= MOST_TAGS else Counter()
        is_standard = 2 * sum(is_known_tag(tag, ()) for tag in uses) > len(uses)
        for rare, count in uses.items():
            for common, other_count in () if is_known_tag(rare, ()) else uses.most_common():
                if other_count < RARER * count:
                    break
                if _is_slip(rare, common, is_standard and is_known_tag(common, ())):
                    yield (
                        f"the tag {quoted(rare)} (uses: {count:,}, the first in the sentence at "
                        f"{self._first_use[rare]}) may be a slip for {quoted(common)}"
                    )
                    break

    def warnings(self) -> Iterator[str]:
        yield from islice(self._slips(), FEW)
        tags, words = len(self._tags), len(self._words)
        if tags > FEW and (tags > words or (tags > 10 * FEW and 2 * tags > words)):
            yield (
                f"there are {tags:,} tags for {words:,} distinct words, which suggests the wrong "
                "column; choose with --column and --word-column"
            )
        if self._sentences >= FEW and self._one_word > 0.9 * self._sentences:
            yield "nearly every sentence is one word long; check --format, and the blank lines"
        if self._longest >= LONG_SENTENCE:
            yield f"a sentence has {self._longest:,} words; check that the corpus marks their ends"


def _is_slip(rare: str, common: str, is_standard: bool) -> bool:
    """By letter case or by two swapped letters; in UD's or Penn's tags, by any one letter too.

    Other tag sets have many true tags that differ in one letter.
    """
    rare, common = rare.strip().lower(), common.lower()
    start = shared_length(rare, common)
    rare, common, length = rare[start:], common[start:], len(common)
    is_swap = rare[:2] == common[:2][::-1] and rare[2:] == common[2:] and length > 2
    is_edit = rare[1:] in (common, common[1:]) or rare == common[1:]
    return rare == common or is_swap or (is_edit and is_standard and length > 2)
