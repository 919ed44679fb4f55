"""XML as it came, with each token wrapped in a <w> or a <pc>.

The source is copied, and tags are inserted at the edges of the tokens' spans. Parsing and printing
it again could not give back the same bytes.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from hmmtag.arrays import Ints, as_ints, flatten, objects
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import Block
from hmmtag.corpus.documents.tei_schema import IN_PUNCTUATION, IN_WORD
from hmmtag.corpus.input.original import Original
from hmmtag.corpus.prose import Excerpt
from hmmtag.corpus.writers.base import Target, WriteOptions, Writer
from hmmtag.corpus.writers.printing import interleave
from hmmtag.corpus.writers.tei import OF_PUNCTUATION, Annotation, annotations
from hmmtag.corpus.writers.xml_context import (
    Element,
    XmlContext,
    attributes_of,
    token_of,
)

Span: TypeAlias = tuple[int, int]
MOST_STRETCHES = 30  # that are tried as one piece, which keeps the search short
BARE = "the tags of words where XML or TEI allows no <w>"


class Piece(NamedTuple):
    originals: list[Original]
    annotations: Categorical[Annotation]  # (tokens,)
    spans: Ints  # (tokens, 2)
    stretches: dict[int, list[Span]]  # of each token that markup interrupts: where its text is


class Insertion(NamedTuple):
    place: int
    text: str


class InPlaceWriter(Writer):
    def __init__(self, writing: WriteOptions, target: Target) -> None:
        super().__init__(writing, target)
        self._source, self._encoding = XmlContext(), "ascii"
        self._annotated = -1  # the start of the latest <w> of the source's that got attributes

    @staticmethod
    def piece(batch: Batch, writing: WriteOptions, blocks: Sequence[Block] = ()) -> Piece:
        originals = [block.original for block in blocks if block.original]
        if batch.spans is None:
            return Piece(originals, Categorical.of([]), np.zeros((0, 2), np.intp), {})
        excerpts = flatten(block.prose.excerpts or () for block in blocks if block.prose)
        return Piece(originals, annotations(batch), batch.spans, _stretches(batch.spans, excerpts))

    def add(self, piece: Piece) -> bytes:
        for original in piece.originals:
            self._source.extend(original.text)
            self._encoding = original.encoding
        mark = b"".join(original.byte_order_mark for original in piece.originals)
        return mark + (self._encoded(self._with_tags(piece)) if len(piece.spans) else b"")

    def end(self) -> bytes:
        return self._encoded(self._source.text)

    def _encoded(self, text: str) -> bytes:
        """A lemma may have a letter that the file's encoding lacks."""
        return text.encode(self._encoding, "xmlcharrefreplace")

    def _with_tags(self, piece: Piece) -> str:
        """The source as far as the piece's last token."""
        source, (kinds, codes), (start, stop) = self._source, piece.annotations, piece.spans.T
        is_free = np.array([one.takes_tokens and not token_of(one) for one in source.elements])
        is_simple = is_free.take(source.numbers_at(start))
        is_simple[list(piece.stretches)] = False
        closings, openings = list[Insertion](), list[Insertion]()
        for token in (~is_simple).nonzero()[0].tolist():
            stretches = piece.stretches.get(token) or [(int(start[token]), int(stop[token]))]
            self._annotate(stretches, kinds[codes[token]], openings, closings)

        # Where one token ends and the next starts, the end tag must come first.
        simple, prefix = is_simple.nonzero()[0], source.prefix
        start_tags = objects([f"<{prefix}{one.opening}>" for one in kinds]).take(codes[simple])
        end_tags = objects([f"</{prefix}{one.element}>" for one in kinds]).take(codes[simple])
        others = closings + openings
        places = np.concatenate(
            [stop[simple], as_ints([one.place for one in others]), start[simple]]
        )
        texts = np.concatenate([end_tags, objects([one.text for one in others]), start_tags])
        order = places.argsort(kind="stable")
        edges = [0, *(places.take(order) - source.offset).tolist()]
        between = objects(list(map(source.text.__getitem__, map(slice, edges, edges[1:]))))
        text = interleave(between, texts.take(order))
        source.forget(source.offset + edges[-1])
        return text

    def _annotate(
        self,
        stretches: list[Span],
        annotation: Annotation,
        openings: list[Insertion],
        closings: list[Insertion],
    ) -> None:
        """A token that has an element already, or that markup cuts or encloses."""
        source, prefix = self._source, self._source.prefix
        parts = list(self._parts(stretches, annotation.element))
        for number, (start, stop) in enumerate(parts):
            element = source.element_at(start)
            if token := token_of(element):
                openings += self._more_attributes(token, annotation)
            elif element.takes_tokens:
                part = "I" if number == 0 else "F" if number == len(parts) - 1 else "M"
                position = f' part="{part}"' if len(parts) > 1 else ""
                openings.append(Insertion(start, f"<{prefix}{annotation.opening}{position}>"))
                closings.append(Insertion(stop, f"</{prefix}{annotation.element}>"))
            elif self.target.omissions:
                self.target.omissions.count(BARE)

    def _more_attributes(self, token: Element, annotation: Annotation) -> list[Insertion]:
        """What the editor has written stays, so a second run changes nothing."""
        if token.start == self._annotated or token.start < self._source.offset:
            return []
        self._annotated = token.start
        start_tag = self._source[token.start : token.content_start]
        given, is_word = attributes_of(start_tag), token.name.lower() == "w"
        missing = (
            text
            for text in annotation.attributes
            if text.partition("=")[0].strip() not in given
            and (is_word or text.startswith(OF_PUNCTUATION))
        )
        return [Insertion(token.start + len(start_tag[:-1].rstrip()), "".join(missing))]

    def _parts(self, stretches: list[Span], name: str) -> Iterator[Span]:
        """As few as the markup allows, each of which can be one element."""
        first = 0
        while first < len(stretches):
            ends = range(first, min(first + MOST_STRETCHES, len(stretches)))
            for last in reversed(ends):
                if span := self._enclosing(stretches[first][0], stretches[last][1], name):
                    break
            yield span or stretches[first]
            first = last + 1

    def _enclosing(self, start: int, stop: int, name: str) -> Span | None:
        """The span, widened over adjoining tags until an element of this name can enclose it."""
        source = self._source
        left, right = source.element_at(start), source.element_at(stop)
        if token_of(left) or token_of(right):
            return None
        while left is not right or not left.takes_tokens:
            # Of two different elements, the one that opened later cannot be round the other.
            moves_left, moves_right = left.start >= right.start, right.start >= left.start
            if moves_left:
                if left.content_start != start or not left.parent or left.start < source.offset:
                    return None
                start, left = left.start, left.parent
            if moves_right:
                if (end := source.closing_at(stop)) is None or not right.parent:
                    return None
                stop, right = end, right.parent
        children = source.children(start, stop)
        allowed = IN_WORD if name == "w" else IN_PUNCTUATION
        if children is None or (source.is_tei and not allowed.issuperset(children)):
            return None
        return start, stop


def _stretches(spans: Ints, excerpts: list[Excerpt]) -> dict[int, list[Span]]:
    """The excerpts are in the order of the tokens, in which notes follow their paragraphs."""
    starts, stops = np.array([(one.start, one.stop) for one in excerpts]).T
    order = starts.argsort(kind="stable")
    first, last = (
        order.take(starts.searchsorted(places, "right", order) - 1)
        for places in (spans[:, 0], spans[:, 1] - 1)
    )
    stretches = {}
    for token in (first != last).nonzero()[0].tolist():
        run = slice(first[token], last[token] + 1)
        edges = np.clip([starts[run], stops[run]], *spans[token])
        stretches[token] = list(zip(*edges.tolist()))
    return stretches
