"""From prose to a batch: split into chunks, find the sentence ends, and cut chunks into words."""

import numpy as np

from hmmtag.arrays import Ints, as_ints, flatten, offsets_of, ranges
from hmmtag.cache import BoundedCache
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Batch
from hmmtag.corpus.prose import Prose
from hmmtag.segmentation.chunks import Chunks, chunks_of
from hmmtag.segmentation.phrases import Phrases, joined
from hmmtag.segmentation.sentence_ends import SentenceEnds
from hmmtag.segmentation.tokeniser import Tokeniser, Word, with_free_stop


class Segmenter:
    def __init__(self, tokeniser: Tokeniser | None = None) -> None:
        self.tokeniser = tokeniser or Tokeniser()
        self._words = BoundedCache(self.tokeniser.words)  # each distinct chunk is cut once
        self._sentence_ends = SentenceEnds(self.tokeniser)
        self._phrases = Phrases(self.tokeniser.whole)

    def __call__(self, prose: Prose) -> Batch:
        chunks = chunks_of(prose.text)
        if not len(chunks.start):
            return Batch.of([])
        ends = np.ones(len(chunks.start), bool)
        ends[:-1] = np.diff(chunks.line) > 0 if prose.by_line else self._sentence_ends(chunks)
        batch = self._tokenised(prose, chunks, ends.nonzero()[0])
        if self._phrases.first_parts:
            batch = joined(batch, self._phrases.continuations(batch, prose.text), prose.text)
        assert batch.spans is not None
        return batch._replace(spans=batch.spans + prose.offset)

    def _tokenised(self, prose: Prose, chunks: Chunks, last_chunks: Ints) -> Batch:
        """`last_chunks` holds the last chunk of each sentence."""
        # A ragged table with a row of words for each distinct chunk, and each chunk's row.
        table = list(map(self._words.__getitem__, chunks.texts.values))
        row = chunks.texts.codes.copy()
        first_chunks = np.concatenate([[0], last_chunks[:-1] + 1])
        _free_final_stops(table, row, first_chunks, last_chunks)
        sizes = as_ints(list(map(len, table)))
        texts, starts, stops, marks = zip(*flatten(table))

        size = sizes.take(row)  # (chunks,)
        entry, chunk = ranges(offsets_of(sizes).take(row), size)  # (tokens,) each
        spans = as_ints(starts + stops).reshape(2, -1).take(entry, 1) + chunks.start.take(chunk)
        glued = np.zeros(len(entry), bool)
        glued[:-1] = chunk[1:] == chunk[:-1]
        words = Categorical.of(texts)
        return Batch(
            Categorical(words.values, words.codes.take(entry)),
            np.add.reduceat(size, first_chunks),
            [prose.document] * len(first_chunks),
            chunks.line.take(first_chunks) + prose.line,
            multiwords=Categorical.of(marks).take(entry) if any(marks) else None,
            spans=spans.T,
            glued=glued,
        )


def _free_final_stops(
    table: list[tuple[Word, ...]], row: Ints, first_chunks: Ints, last_chunks: Ints
) -> None:
    """Where an abbreviation ends a sentence, gives its chunk a new row with the stop cut off."""
    for first, last, own_row in zip(
        first_chunks.tolist(), last_chunks.tolist(), row.take(last_chunks).tolist()
    ):
        words = table[own_row]
        word = words[-1][0]
        if word[-1] == "." and word[:-1].isalpha() and (last > first or len(words) > 1):
            row[last] = len(table)
            table.append(with_free_stop(words))
