"""Where sentences end in running prose. A break depends on nothing but the chunks beside it."""

import numpy as np

from hmmtag.arrays import Bools, as_ints
from hmmtag.cache import BoundedCache
from hmmtag.segmentation.chunks import Chunks
from hmmtag.segmentation.tokeniser import Tokeniser, is_abbreviation

STOPS = ".!?…।॥؟۔։።。！？"
CLOSERS = "\"'”’»)]}*"
# How firmly a chunk ends a sentence, and how much firmness the chunk after it asks for.
NEVER, BEFORE_CAPITAL, ALWAYS, IMPOSSIBLE = range(4)


class SentenceEnds:
    def __init__(self, tokeniser: Tokeniser) -> None:
        self._tokeniser = tokeniser
        self._firmness = BoundedCache(self._firmness_of)

    def __call__(self, chunks: Chunks) -> Bools:
        """(chunks - 1,) whether a sentence ends in each gap."""
        values, codes = chunks.texts
        firmness = as_ints(list(map(self._firmness.__getitem__, values))).take(codes)
        needed = as_ints(list(map(_firmness_needed, values))).take(codes)
        if "»" in values:  # French sets a space before it, and the sentence ends after it
            quote = (codes[1:] == values.index("»")).nonzero()[0]
            quote = quote[chunks.line[quote] == chunks.line[quote + 1]]
            firmness[quote + 1] = firmness[quote]
            firmness[quote] = NEVER
        ends: Bools = (firmness[:-1] >= needed[1:]) | (np.diff(chunks.line) > 1)
        return ends

    def _firmness_of(self, chunk: str) -> int:
        bare = chunk.rstrip(CLOSERS)
        if not bare or bare[-1] not in STOPS:
            return NEVER
        if bare[-1] == "." and is_abbreviation(self._tokeniser.words(bare)[-1][0]):
            return NEVER
        # A lower-case word goes on after an ellipsis, a quoted question or an ordinal ("3.").
        if bare != chunk or bare.endswith(("..", "…")) or bare[:-1].isdigit():
            return BEFORE_CAPITAL
        return ALWAYS


def _firmness_needed(chunk: str) -> int:
    if chunk[0].islower():
        return ALWAYS
    return IMPOSSIBLE if chunk[0] in STOPS or chunk[0] in ",;:)]" else BEFORE_CAPITAL
