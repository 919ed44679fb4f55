"""Text that is read several times over, and what one pass shows of its words."""

import math
import os
import pickle
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import IO

import numpy as np

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.prose import Prose
from hmmtag.pipeline.batching import segment
from hmmtag.progress import Progress
from hmmtag.segmentation.segmenter import Segmenter
from hmmtag.spelling import plain
from hmmtag.writing_systems import is_letters

MAX_DISTINCT = 400_000  # distinct words; beyond these, the rarest are forgotten to save memory
# Addresses, URLs and telephone numbers. It errs on the safe side, and so also takes long numbers,
# dates and file names, which the guesser tags well.
ADDRESS = r".@|@.|://|www\.|mailto:"
DOMAIN = r"[^\W_]{2}\.[^\W\d_]{2}"
TELEPHONE_NUMBER = r"(\d\D{0,2}){7}|\d[-./]\d{4}|\d{3}[-./)]\d{3}"
EXTENSION = r"x\d{4}"
PRIVATE = re.compile("|".join([ADDRESS, DOMAIN, TELEPHONE_NUMBER, EXTENSION]), re.IGNORECASE)
ABBREVIATION_SCORE = 0.3  # Kiss and Strunk's threshold


class StoredText:
    """Kept in a temporary file, since a pipe can be read only once, and memory may not hold it."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._parts = file, 0

    def extend(self, contents: Iterable[Batch | Prose]) -> None:
        """Of a batch, the words, tags and features are kept."""
        self._file.seek(0, os.SEEK_END)
        for content in contents:
            if isinstance(content, Batch):
                content = content.words_only()._replace(tags=content.tags, feats=content.feats)
            pickle.dump(content, self._file)
            self._parts += 1

    def batches(self, segmenter: Segmenter, progress: Progress, label: str) -> Iterator[Batch]:
        self._file.seek(0)
        for _ in progress(range(self._parts), label, self._parts):
            content = pickle.load(self._file)  # written just now, to a file that has no name
            batch = segment(content, segmenter)
            if batch.size:
                yield batch


class WordCounts:
    def __init__(self, batches: Iterable[Batch]) -> None:
        self.tokens = 0
        self.uses: Counter[str] = Counter()
        self._stopped: Counter[str] = Counter()  # uses with a full stop straight after
        for batch in batches:
            words = batch.words.mapped(plain).array()
            self.tokens += batch.size
            self.uses.update(words.tolist())
            if batch.glued is not None:
                self._stopped.update(words[batch.glued & np.roll(words == ".", -1)].tolist())
            if len(self.uses) > MAX_DISTINCT:
                self.uses = Counter(dict(self.uses.most_common(MAX_DISTINCT // 2)))
                self._stopped &= self.uses

    def commonest(self, least: int, fold: bool = False) -> list[str]:
        """The words with that many uses, but none that may be private. `fold` ignores case."""
        uses: Counter[str] = Counter()
        for word, count in self.uses.items():
            uses[word.lower() if fold else word] += count
        return [
            word
            for word, count in uses.most_common()
            if count >= least and not PRIVATE.search(word)
        ]

    def abbreviations(self) -> Iterator[str]:
        """Punkt's statistic (Kiss and Strunk 2006): short words that nearly always have a stop."""
        for word, uses in self.uses.items():  # in tokenised text, they have kept their stops
            if word[-1] == "." and is_letters(word[:-1]) and uses >= max(3, self.uses[word[:-1]]):
                yield from [word] * (len(word) > 2)
        by_chance = min(max(self.uses["."], 1) / max(self.tokens, 2), 0.5)
        for word, stopped in self._stopped.items():
            bare = self.uses[word] - stopped
            if stopped < 3 or len(word) < 2 or not is_letters(word):
                continue
            # How much likelier these counts are if a stop follows 99% of its uses, than by chance.
            log_ratio = stopped * math.log(0.99 / by_chance)
            log_ratio += bare * math.log(0.01 / (1 - by_chance))
            # A long word is seldom an abbreviation, and each use without a stop counts against it.
            penalty = math.exp(-len(word) - bare * math.log(len(word)))
            if 2 * log_ratio * penalty >= ABBREVIATION_SCORE:
                yield word + "."
