"""Signs that a corpus was not read as it was meant."""

from collections.abc import Iterator

from hmmtag.corpus.batch import Batch

FEW = 10  # tags or sentences: too few to tell by
LONG_SENTENCE = 2000  # tokens
ENOUGH_WORDS = 10_000  # more than there can be tags


class Plausibility:
    def __init__(self) -> None:
        self._words: set[str] = set()
        self._tags: set[str] = set()
        self._sentences = self._one_word = self._longest = 0

    def observe(self, batch: Batch) -> None:
        if len(self._words) < ENOUGH_WORDS:
            self._words.update(batch.words.values)
            self._tags.update(batch.given_tags.values)
        self._sentences += len(batch.lengths)
        self._one_word += int((batch.lengths == 1).sum())
        self._longest = max(self._longest, int(batch.lengths.max()))

    def warnings(self) -> Iterator[str]:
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
