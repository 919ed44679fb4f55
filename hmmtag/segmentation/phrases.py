"""Words with spaces in them, such as most Vietnamese words and French "10 000"."""

from collections.abc import Iterable

import numpy as np

from hmmtag.arrays import Bools, offsets_of, owners_of
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Batch
from hmmtag.segmentation.tokeniser import MAX_ATOMS, folded


class Phrases:
    """Finds the longest listed word at each place."""

    def __init__(self, words: Iterable[str]) -> None:
        self.listed = frozenset(words)
        self.first_parts = frozenset(word.split(" ")[0] for word in self.listed if " " in word)

    def continuations(self, batch: Batch, text: str) -> Bools:
        """(tokens,) whether each token is part of the same word as the token before."""
        assert batch.spans is not None
        values, codes = batch.words
        may_start = np.array([folded(word) in self.first_parts for word in values]).take(codes)
        sentence_stop = batch.lengths.cumsum().take(owners_of(batch.lengths))
        starts, stops = batch.spans.T.tolist()
        continues = np.zeros(batch.size, bool)
        for first in may_start.nonzero()[0].tolist():
            if continues[first]:
                continue
            for last in range(first + 1, min(first + MAX_ATOMS, sentence_stop[first])):
                if folded(text[starts[first] : stops[last]]) in self.listed:
                    continues[first + 1 : last + 1] = True
        return continues


def joined(batch: Batch, continues: Bools, text: str) -> Batch:
    """With each token that continues a word made part of that word."""
    assert batch.spans is not None and batch.glued is not None
    first = (~continues).nonzero()[0]
    last = np.append(first[1:], batch.size) - 1
    spans = np.column_stack([batch.spans[first, 0], batch.spans[last, 1]])
    longer = (last > first).nonzero()[0]
    words = {
        at: text[start:stop] for at, (start, stop) in zip(longer.tolist(), spans[longer].tolist())
    }
    return batch._replace(
        words=batch.words.take(first).overridden(Categorical.sparse(len(first), words)),
        lengths=np.diff(np.searchsorted(first, offsets_of(batch.lengths))),
        multiwords=batch.multiwords and batch.multiwords.take(first),
        spans=spans,
        glued=batch.glued[last],
    )
