"""Spans in IOB, BIOES or BILOU tags, read as the CoNLL scorer and seqeval read them."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from hmmtag.arrays import Ints
from hmmtag.models.words.tagsets import position_of


def spans(tags: Sequence[str], offsets: Ints) -> Iterator[tuple[str, int, int]]:
    """(type, start, stop). An I- or E- that continues nothing begins a span."""
    for first, end in pairwise(offsets.tolist()):
        span_type, start, has_ended = None, first, False
        for position, tag in enumerate([*tags[first:end], "O"], first):
            place = position_of(tag)
            this = None if place == "O" else tag[2:] or "_"
            if this != span_type or place in "BS" or has_ended:
                if span_type:
                    yield span_type, start, position
                span_type, start = this, position
            has_ended = place in "ES"
