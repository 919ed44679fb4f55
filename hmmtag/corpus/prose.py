"""Raw text, as a reader hands it on to be segmented."""

from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Ints
from hmmtag.corpus.batch import Document


class Excerpt(NamedTuple):
    """A stretch of text that a reader took out of markup or a table."""

    at: int  # where it starts in the prose
    length: int
    start: int  # where it starts in its source
    stop: int  # and ends; an entity such as &amp; is longer there
    line: int
    document: Document
    token: int = 0  # the number of the token that it is part of, where the source marks tokens


class Prose(NamedTuple):
    text: str  # with LF line ends
    document: Document  # with excerpts, that of the text before them
    line: int = 1  # where the text starts in its document
    offset: int = 0  # the same, in characters
    by_line: bool = False  # each line is one sentence
    excerpts: list[Excerpt] | None = None  # if the text is not its source's own, as it stands
    rows: Sequence[Document] = ()  # of a table: the texts that it covers, with any that are empty

    def source_spans(self, start: Ints, stop: Ints) -> Ints:
        """(tokens, 2) from places in the text."""
        if self.excerpts is None:
            return np.array([start, stop]).T + self.offset
        at, length, first, end = np.array([excerpt[:4] for excerpt in self.excerpts]).T
        opening, closing = (np.searchsorted(at, place, "right") - 1 for place in (start, stop - 1))
        into = stop - at[closing]
        stops = np.where(into == length[closing], end[closing], first[closing] + into)
        return np.column_stack([first[opening] + start - at[opening], stops])

    def given_tokens(self) -> list[tuple[int, int]]:
        """Where in the text each token starts and stops that the source has marked."""
        runs = (
            list(run) for token, run in groupby(self.excerpts or (), attrgetter("token")) if token
        )
        return [(run[0].at, run[-1].at + run[-1].length) for run in runs]

    def origins(self, start: Ints, line: Ints) -> tuple[list[Document], Ints]:
        """The documents and source lines of places in the text, which are on its lines `line`."""
        if self.excerpts is None:
            return [self.document] * len(start), line + self.line
        excerpt = np.searchsorted([excerpt.at for excerpt in self.excerpts], start, "right") - 1
        excerpts = [self.excerpts[number] for number in excerpt.tolist()]
        return [one.document for one in excerpts], np.array([one.line for one in excerpts])


class ProseBuilder:
    """Puts prose together from excerpts of a source. `offset` is where those start."""

    def __init__(self, document: Document, offset: int) -> None:
        self._document, self._offset = document, offset
        self._texts = ["\n\n"]  # a reader cuts its source only between paragraphs
        self._excerpts: list[Excerpt] = []
        self.length = 2

    def add(
        self, text: str, start: int, stop: int, line: int, document: Document, token: int = 0
    ) -> None:
        if text:
            self._excerpts.append(
                Excerpt(self.length, len(text), start, stop, line, document, token)
            )
            self.separate(text)

    def separate(self, space: str) -> None:
        self._texts.append(space)
        self.length += len(space)

    def prose(self) -> Prose:
        return Prose(
            "".join(self._texts), self._document, offset=self._offset, excerpts=self._excerpts
        )
