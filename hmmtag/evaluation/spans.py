"""Spans in IOB tags, read as the CoNLL scorer and seqeval read them."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from hmmtag.arrays import Ints


def spans(tags: Sequence[str], offsets: Ints) -> Iterator[tuple[str, int, int]]:
    """(type, start, stop). An I- that continues nothing begins a span."""
    for first, end in pairwise(offsets.tolist()):
        span_type, start = None, first
        for position, tag in enumerate([*tags[first:end], "O"], first):
            this = tag[2:] or "_" if tag[0] in "BI" else None
            if this != span_type or tag[0] == "B":
                if span_type:
                    yield span_type, start, position
                span_type, start = this, position
