"""What the formats share that nest sentences in paragraphs, and paragraphs in texts."""

import re
from abc import abstractmethod
from html import escape
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Array, Bools, objects
from hmmtag.corpus.batch import Batch, Document
from hmmtag.corpus.writers.base import Target, WriteOptions, Writer
from hmmtag.corpus.writers.printing import before_sentences, interleave
from hmmtag.languages import UNDETERMINED

NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
LINE_ENDS = re.compile("[\t\n\r\x85\u2028\u2029]")


class Run(NamedTuple):
    """Some sentences of one paragraph."""

    document: Document
    opens_paragraph: bool  # false if it goes on with the run before it
    text: str
    words: int
    language: str | None = None  # if each sentence has its own


class NestedWriter(Writer):
    """A piece is a list of runs."""

    closings = ("", "")  # of a paragraph, and of a text

    def __init__(self, writing: WriteOptions, target: Target) -> None:
        super().__init__(writing, target)
        self._document: Document | None = None  # of the open paragraph
        self._language: str | None = None  # likewise

    @abstractmethod
    def open_text(self, document: Document) -> str: ...

    @abstractmethod
    def open_paragraph(self, run: Run) -> str: ...

    def add(self, piece: list[Run]) -> bytes:
        parts = []
        for run in piece:
            last, self._document = self._document, run.document
            if last is None or last.text != run.document.text:
                parts += [*(self.closings if last else ()), self.open_text(run.document)]
                parts.append(self.open_paragraph(run))
            elif run.opens_paragraph or run.document != last or run.language != self._language:
                parts += self.closings[0], self.open_paragraph(run)
            parts.append(run.text)
            self._language = run.language
        return "".join(parts).encode()

    def end(self) -> bytes:
        return "".join(self.closings).encode() if self._document else b""


def runs_of(batch: Batch, opens: Bools, *columns: Array | str) -> list[Run]:
    """`opens` marks the sentences that open paragraphs. The columns make each token's text."""
    first = np.append(0, opens[1:].nonzero()[0] + 1)
    cuts = objects(["", "\0"]).take(np.append(False, opens[1:]))
    texts = interleave(before_sentences(batch, cuts.tolist()), *columns).split("\0")
    documents = map(batch.documents.__getitem__, first.tolist())
    words = np.add.reduceat(batch.lengths, first).tolist()
    languages = [
        batch.languages[at] or UNDETERMINED if batch.languages else None for at in first.tolist()
    ]
    return list(map(Run, documents, opens[first].tolist(), texts, words, languages))


def paragraph_openings(batch: Batch) -> Bools:
    """(sentences,) by raw text's blank lines, by CoNLL-U's comments, or where a text starts."""
    documents, opens = batch.documents, np.zeros(len(batch.lengths), bool)
    opens[1:] = [this != last for last, this in pairwise(documents)]
    if batch.languages:
        opens[1:] |= np.array([this != last for last, this in pairwise(batch.languages)], bool)
    if batch.texts:
        opens |= np.array([bool(text and text[0] == "\n") for text in batch.texts])
    return opens if batch.opens is None else opens | (batch.opens > 0)


def xml_text(text: str) -> str:
    """For an element or an attribute. It stays on one line, and has only what XML can hold."""
    if text.isalnum():
        return text
    return LINE_ENDS.sub(" ", NOT_IN_XML.sub("\ufffd", escape(text, quote=False)))


def attributes(values: dict[str, object]) -> str:
    """Each after a space. One that is None is left out."""
    texts = ((name, xml_text(str(value))) for name, value in values.items() if value is not None)
    return "".join(' {}="{}"'.format(name, text.replace('"', "&quot;")) for name, text in texts)
