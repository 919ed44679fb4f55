"""The answer of `search`: each match between its contexts, as aligned lines, CSV or JSON Lines."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby, repeat
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Bools, Ints, ints, objects, offsets_of
from hmmtag.corpus.batch import NO_TAG, Batch, Document
from hmmtag.corpus.block import Block
from hmmtag.corpus.formats.conllu import glued_words
from hmmtag.corpus.metadata import as_text, doc_of, kept_field
from hmmtag.corpus.writers.base import Target, WriteOptions, Writer
from hmmtag.corpus.writers.csv import harmless
from hmmtag.corpus.writers.jsonl import as_json
from hmmtag.corpus.writers.printing import csv_cell, joined_runs
from hmmtag.errors import visible
from hmmtag.writing_systems import width

COLUMNS = ("file", "doc", "sentence", "left", "match", "right", "tags", "lemmas")
HELD = 1000  # matches; away from a terminal, the first so many settle the columns' widths
BOLD, FAINT = "\0[1m\0[31m{}\0[0m", "\0[2m{}\0[0m"
# A cell that has none of these needs no quotation marks, and is no formula.
IS_SPECIAL = re.compile(r'[-=+@",;\0\t\r\n\ud800-\udfff]').search
GAP = "  "


class Match(NamedTuple):
    document: Document
    sentence: int  # in its text, from 1
    left: str
    match: str
    right: str
    tags: str
    lemmas: str
    key: list[str]  # to sort by


class Piece(NamedTuple):
    matches: list[Match]  # their sentences are numbered as if no text ran on into this piece
    texts: list[tuple[object, int]]  # each with its number of sentences
    is_awaited: bool


class ConcordanceWriter(Writer):
    def __init__(self, writing: WriteOptions, target: Target) -> None:
        super().__init__(writing, target)
        assert writing.question
        self._question, self._found = writing.question, 0
        self._held: list[Match] = []
        self._text: object = None  # the latest, of which `self.sentences` have been seen
        self._widths: tuple[int, int] | None = None  # of the label and the left context
        self._kept = [name for name in writing.kept_columns if name not in ("file", "doc")]

    @staticmethod
    def piece(batch: Batch, writing: WriteOptions, blocks: Sequence[Block] = ()) -> Piece:
        runs = groupby(document.text for document in batch.documents)
        texts: list[tuple[object, int]] = [(text, len(list(run))) for text, run in runs]
        numbers = ints(number for _, size in texts for number in range(1, size + 1))
        matches = _matches(batch, writing, numbers) if batch.size else []
        return Piece(matches, texts, any(block.idle for block in blocks))

    def start(self) -> bytes:
        if self.writing.format != "csv":
            return b""
        return (
            "\ufeff" * self.target.is_file + ",".join(_csv_cells(self._names())) + "\n"
        ).encode()

    def add(self, piece: Piece) -> bytes:
        for document, run in groupby(piece.matches, attrgetter("document")):
            before = self.sentences if document.text == self._text else 0
            self._held += (Match(document, before + one.sentence, *one[2:]) for one in run)
        for text, size in piece.texts:
            self.sentences, self._text = size + self.sentences * (text == self._text), text
        if self._question.sort:
            return b""
        limit = self._question.limit
        self.is_full = limit is not None and self._found + len(self._held) >= limit
        is_measuring = self.writing.format == "kwic" and not (
            self._widths or self._question.columns
        )
        if is_measuring and len(self._held) < HELD and not piece.is_awaited:
            return b""
        return self._flush()

    def end(self) -> bytes:
        self._held.sort(key=lambda match: match.key)
        text = self._flush()
        if not self._found and self.target.omissions:
            self.target.omissions.remark("nothing matches")
        return text

    def _flush(self) -> bytes:
        limit = self._question.limit
        matches, self._held = self._held[: limit and limit - self._found], []
        self._found += len(matches)
        if self.writing.format == "kwic":
            return "".join(self._lines(matches)).encode(errors="replace") if matches else b""
        lines: list[str] = []
        for document, run in groupby(matches, attrgetter("document")):
            _, numbers, *texts, _ = zip(*run)
            fields = [as_text(kept_field(document, name)) for name in self._kept]
            columns = [[visible(document.source)], [doc_of(document)], *texts, *zip(fields)]
            cells = list(map(_csv_cells if self.writing.format == "csv" else _json_cells, columns))
            cells.insert(COLUMNS.index("sentence"), list(map(str, numbers)))
            lines += map(self._line.format, *(one * (len(numbers) // len(one)) for one in cells))
        return "".join(lines).encode()

    @cached_property
    def _line(self) -> str:
        """A template, with a gap for each column."""
        if self.writing.format == "csv":
            return ",".join(["{}"] * len(self._names())) + "\n"
        keys = (as_json(name).replace("{", "{{").replace("}", "}}") for name in self._names())
        return "{{" + ", ".join(key + ": {}" for key in keys) + "}}\n"

    def _names(self) -> list[str]:
        return [*COLUMNS, *(f"table_{one}" if one in COLUMNS else one for one in self._kept)]

    def _label(self, document: Document) -> str:
        """Where the match is from. There is no need to say that of one plain text."""
        has_several = self.writing.names_files or document.row or document.number
        names = [doc_of(document)] if has_several else []
        kept = [as_text(value) for name, value in document.kept.items() if name != "doc"]
        return visible(" ".join(" ".join([*names, *kept]).split()))

    def _lines(self, matches: list[Match]) -> Iterator[str]:
        labels, columns = [self._label(match.document) for match in matches], self._question.columns
        if not self._widths:
            room, left = max(map(width, labels)), max(width(visible(one.left)) for one in matches)
            if columns:
                room = min(room + 2 * bool(room), columns // 5)
                left = (columns - room) * 9 // 20 - 2 * len(GAP) if self._question.context else 0
            self._widths = room, max(left, 0)
        room, left = self._widths
        bold, faint = (BOLD, FAINT) if self.writing.color else ("{}", "{}")
        for label, match in zip(labels, matches):
            label = _fitted(label, room, is_padded=True) if room else ""
            before = _fitted(visible(match.left), left, True, keeps_end=True) if left else ""
            words, after = visible(match.match), visible(match.right)
            if columns:
                rest = columns - sum(len(GAP) + size for size in (room, left) if size)
                words = _fitted(words, rest)
                after = _fitted(after, rest - width(words) - len(GAP))
            cells = [faint.format(label)] * bool(room) + [before] * bool(left)
            yield GAP.join([*cells, bold.format(words), after]).rstrip(" ") + "\n"


def _fitted(text: str, room: int, is_padded: bool = False, keeps_end: bool = False) -> str:
    """At most so many terminal cells wide. An ellipsis shows where it was cut."""
    if width(text) > room:
        kept = (text[::-1] if keeps_end else text)[: max(2 * room, 0)]
        while kept and width(kept) >= room:
            kept = kept[:-1]
        text = ("…" + kept[::-1] if keeps_end else kept + "…") * (room > 0)
    padding = " " * (room - width(text)) * is_padded
    return padding + text if keeps_end else text + padding


def _csv_cells(texts: Sequence[str]) -> list[str]:
    return [csv_cell(harmless(text)) if IS_SPECIAL(text) else text for text in texts]


def _json_cells(texts: Sequence[str]) -> list[str]:
    return list(map(as_json, texts))


def _matches(batch: Batch, writing: WriteOptions, numbers: Ints) -> list[Match]:
    question = writing.question
    assert question and question.pattern and question.context is not None
    starts, stops = question.pattern.matches(batch)
    if not len(starts):
        return []
    offsets = offsets_of(batch.lengths)
    sentences = np.searchsorted(offsets, starts, "right") - 1
    forms, opens_token = _as_written(batch, sorted(set(sentences.tolist())))
    # A token of several words is shown whole, so a cut inside one moves out to its edge.
    edges = np.append(opens_token.nonzero()[0], batch.size)
    first, last = (
        edges[np.searchsorted(edges, starts, "right") - 1],
        edges[np.searchsorted(edges, stops)],
    )
    lefts = np.maximum(first - question.context, offsets[sentences])
    lefts = edges[np.searchsorted(edges, lefts, "right") - 1]
    rights = np.minimum(last + question.context, offsets[sentences + 1])
    text, place = "".join(forms), offsets_of(list(map(len, forms)))
    bounds = {"left": (lefts, first), "match": (first, last), "right": (last, rights)}
    texts = (
        map(str.strip, map(text.__getitem__, _slices(place[begin], place[end])))
        for begin, end in bounds.values()
    )
    layers = (
        joined_runs(column, starts, stops).tolist(NO_TAG) if column else repeat("")
        for column in (batch.given_tags, batch.lemma)
    )
    keys: Iterable[list[str]] = repeat([])
    if question.sort:
        words, step = (
            [form.strip().casefold() for form in forms],
            -1 if question.sort == "left" else 1,
        )
        keys = (list(filter(None, words[run]))[::step] for run in _slices(*bounds[question.sort]))
    documents = map(batch.documents.__getitem__, sentences.tolist())
    rows = zip(documents, numbers.take(sentences).tolist(), *texts, *layers, keys)
    return list(map(Match._make, rows))


def _slices(starts: Ints, stops: Ints) -> Iterator[slice]:
    return map(slice, starts.tolist(), stops.tolist())


def _as_written(batch: Batch, sentences: list[int]) -> tuple[list[str], Bools]:
    """(tokens,) each: the text with the space after it, and whether it opens a written token.

    Only these sentences are sure to be spaced as they were written.
    """
    glued = np.zeros(batch.size, bool) if batch.glued is None else batch.glued.copy()
    offsets = offsets_of(batch.lengths)
    for sentence in sentences if batch.rows else ():
        assert batch.rows
        glued[offsets[sentence] : offsets[sentence + 1]] = glued_words(batch.rows[sentence])
    forms, opens_token = batch.words.array(), np.ones(batch.size, bool)
    for start, stop, form in batch.multiword_tokens():
        forms[start], forms[start + 1 : stop] = form, ""
        glued[start : stop - 1], opens_token[start + 1 : stop] = True, False
    return (forms + objects([" ", ""]).take(glued)).tolist(), opens_token
