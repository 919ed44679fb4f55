"""Spans in IOB tags, read as the CoNLL scorer and seqeval read them."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from hmmtag.arrays import Ints


def spans(tags: Sequence[str], offsets: Ints) -> Iterator[tuple[str, int, int]]:
    """(type, start, stop). An I- that continues nothing begins a span."""
    for first, end in pairwise(offsets.tolist()):
        kind, start = None, first
        for position, tag in enumerate([*tags[first:end], "O"], first):
            this = tag[2:] or "_" if tag[0] in "BI" else None
            if this != kind or tag[0] == "B":
                if kind:
                    yield kind, start, position
                kind, start = this, position
