"""Where sentences end in running prose."""

import re
from collections.abc import Iterator

from hmmtag.segmentation.tokeniser import Tokeniser

STOPS = ".!?…।॥؟۔։።。！？"
CLOSERS = "\"'”’»)]}*"
# A blank line, or a run of non-space that ends in a stop. French sets a space before its ».
BREAK = re.compile(
    rf"\n[^\S\n]*+\n|(?<!\S)(\S++)(?<=[{re.escape(STOPS + CLOSERS)}])(?:[ \u00a0\u202f]»(?!\S))?"
)
NEXT = re.compile(r"\s*+(\S{1,20})")


def sentence_spans(text: str, tokeniser: Tokeniser) -> Iterator[tuple[int, int]]:
    """The (start, stop) of each sentence. A break depends on nothing but the words beside it."""
    start = 0
    for found in BREAK.finditer(text):
        if not found[1] or _ends_sentence(found[1], NEXT.match(text, found.end()), tokeniser):
            if (first := NEXT.match(text, start, found.end())) is not None:
                yield first.start(1), found.end()
            start = found.end()
    if first := NEXT.match(text, start):
        yield first.start(1), len(text)


def _ends_sentence(chunk: str, following: re.Match[str] | None, tokeniser: Tokeniser) -> bool:
    bare = chunk.rstrip(CLOSERS)
    if not bare or bare[-1] not in STOPS or not following:
        return False
    first = following[1][0]
    if first in STOPS or first in ",;:)]":
        return False
    # A lower-case word goes on after an ellipsis, a quoted question or an ordinal ("3.").
    if first.islower() and (bare != chunk or bare.endswith(("..", "…")) or bare[:-1].isdigit()):
        return False
    return bare[-1] != "." or not tokeniser.ends_in_abbreviation(bare)
