"""From paths to blocks of whole sentences, in bounded memory."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from importlib import import_module
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from hmmtag.corpus.batch import MAX_TOKENS, Document, too_long
from hmmtag.corpus.block import Block, Layout, ReadOptions, TextTable
from hmmtag.corpus.detect.decision import SAMPLE, layout_of
from hmmtag.corpus.formats.json_objects import OBJECT_START, first_object
from hmmtag.corpus.formats.registry import DOCUMENTS, FORMATS, NAMED, RAW, describe
from hmmtag.corpus.input.decoding import (
    MAX_LINE,
    check_encoding,
    ignore,
    with_lf,
    within_line_limit,
)
from hmmtag.corpus.input.folders import files_in
from hmmtag.corpus.input.opening import BY_LINE, Binary, cells_as_prose, open_input
from hmmtag.corpus.input.source import is_terminal, name_of
from hmmtag.corpus.metadata import ALL, names_in
from hmmtag.corpus.omissions import Omissions
from hmmtag.corpus.prose import Prose
from hmmtag.corpus.tables.texts import read_texts
from hmmtag.errors import InputError, OptionError, quoted
from hmmtag.files import PathLike

if TYPE_CHECKING:
    from hmmtag.corpus.documents.flow import Flow

SHORT_RUN, LONG_SENTENCE = 200_000, 4 << 20  # characters


class Reader:
    """Some inputs, and how to read them."""

    def __init__(
        self,
        paths: Iterable[PathLike],
        reading: ReadOptions,
        note: Callable[[str], None] = ignore,
    ) -> None:
        _check(reading)
        self.reading, self.omissions = reading, Omissions()
        self.advance: Callable[[int], object] = ignore  # told of each number of bytes read
        self.files: list[str] = []
        self._note, self._noted = note, set[str]()
        for path in [os.fspath(path) for path in paths]:
            is_folder = path not in ("-", "") and os.path.isdir(path)  # noqa: PTH112
            self.files += files_in(path, reading, note) if is_folder else [path]

    def size(self) -> int | None:
        """Bytes in all, if every input is a file."""
        if all(path != "-" and os.path.isfile(path) for path in self.files):  # noqa: PTH113
            return sum(Path(path).stat().st_size for path in self.files)
        return None

    def blocks(self) -> Iterator[Block]:
        return chain.from_iterable(map(self.blocks_of, self.files))

    def blocks_of(self, path: str, may_skip: bool = True) -> Iterator[Block]:
        """If the user asked to skip what is bad, a fault ends this file and is counted."""
        try:
            yield from self._read(path)
        except InputError as error:
            if not (may_skip and self.reading.skip_bad and len(self.files) > 1):
                raise
            self.omissions.skip(str(error), "files")

    def _read(self, path: str) -> Iterator[Block]:
        source, reading = name_of(path), self.reading
        opened = open_input(path, reading, self.advance, self._note)
        if isinstance(opened, Binary):
            yield from self._extract(self._begin(source, Layout(opened.format)), opened.pour, None)
            return
        chunks = within_line_limit(opened.chunks, source)
        if reading.format == "auto" and reading.tagged is False and is_terminal(path):
            reading = reading._replace(format="lines")  # someone is typing
        if opened.is_sheet:
            reading = reading._replace(separator=",", is_sheet=True)
        head, idle = _read_head(chunks, reading, source)
        has_lines = head and reading.format == "lines"
        if len(head) < SAMPLE and not head.strip() and not idle and not has_lines:
            if path != "-":
                self._note(f"{source}: this file gave no words")
            return
        layout = layout_of(head, reading, source, self._note)
        if opened.is_sheet and layout.format == "text":
            head = cells_as_prose(head)
        block, chunks = self._begin(source, layout), chain([(head, idle)], chunks)
        block = block._replace(has_bom=opened.has_bom, line_end="\r\n" if "\r\n" in head else "\n")
        if recorder := opened.recorder:
            recorder.is_on = layout.format == "xml"
        if layout.table:
            yield from self._read_table(block, layout.table, _Stream(chunks))
        elif layout.format in DOCUMENTS:
            stream = _Stream(chunks)
            blocks = self._extract(block, partial(_pour, layout.format, stream), stream)
            if recorder and recorder.is_on:  # a last block of no words carries the file's end
                blocks = chain(blocks, [block._replace(prose=Prose("", Document(source)))])
                blocks = (one._replace(original=recorder.take()) for one in blocks)
            yield from blocks
        else:
            is_heavy = bool(set(reading.also) - {"lemma"})
            yield from _cut_into_blocks(block, _in_short_runs(chunks) if is_heavy else chunks)

    def _begin(self, source: str, layout: Layout) -> Block:
        """An empty first block. A note says what was assumed, once for all files that are alike."""
        reading, columns = self.reading, layout.table.columns if layout.table else ()
        named = names_in(reading.fields, columns)
        description = describe(layout, columns if ALL in named else named)
        if layout.format in DOCUMENTS and (reading.tagged or reading.text_columns):
            lacked = "tagged words" if reading.tagged else "columns"
            raise InputError(
                f"{source}:1: this is {description}, with no {lacked}; give another file"
            )
        is_news = reading.format == "auto" or layout.rows.width > 1 or layout.table
        is_echoed = (source, layout.format) == (name_of("-"), "text")  # which is plain to see
        if is_news and not is_echoed and description not in self._noted:
            self._noted.add(description)
            self._note(f"{source}: reading it as {description}")
        return Block("", layout, source, skip_bad=reading.skip_bad, omissions=self.omissions)

    def _read_table(self, block: Block, table: TextTable, stream: "_Stream") -> Iterator[Block]:
        has_text = False
        for prose in read_texts(stream, block, table, self._note):
            has_text |= bool(prose.excerpts)
            yield block._replace(text=prose.text, prose=prose, idle=stream.idle)
        if not has_text:
            self._note(f"{block.source}: this file gave no words")

    def _extract(
        self, block: Block, pour: Callable[["Flow"], Iterator[None]], stream: "_Stream | None"
    ) -> Iterator[Block]:
        """The running text of a document. A binary one has no `stream` of text."""
        from hmmtag.corpus.documents.flow import Flow

        flow = Flow(block.source, self.omissions, self._note)
        flow.is_extracted, flow.may_be_loose = stream is None, not self.reading.keeps_source
        flow.knows = self.reading.knows
        for is_last in chain((False for _ in pour(flow)), [True]):
            for prose in flow.parts(is_last):
                yield block._replace(text=prose.text, prose=prose, offset=prose.offset)
        if not flow.has_text:
            self._note(f"{block.source}: this file gave no words")


class _Stream:
    """An input's text in chunks, which remembers whether the input paused after the latest."""

    def __init__(self, chunks: Iterable[tuple[str, bool]]) -> None:
        self._chunks, self.idle = chunks, False

    def __iter__(self) -> Iterator[str]:
        for text, idle in self._chunks:
            self.idle = idle
            yield text


def _pour(name: str, stream: _Stream, flow: "Flow") -> Iterator[None]:
    """Each reader is loaded only when it is needed, which keeps start-up short."""
    read = getattr(import_module(f"hmmtag.corpus.documents.{name}"), f"read_{name}")
    yield from read((with_lf(text, keep_length=True) for text in stream), flow)


def _read_head(
    chunks: Iterator[tuple[str, bool]], reading: ReadOptions, source: str
) -> tuple[str, bool]:
    """Enough of the input to tell its format, and whether the input then paused."""
    head, idle = "", False
    for text, idle in chunks:
        head += text
        # JSON shows its keys only in a whole object, however long that is.
        is_enough = len(head) >= SAMPLE and (
            not OBJECT_START.match(head)
            or first_object(head)
            or len(head) > MAX_LINE
            or "}\n{" in head
        )
        if is_enough or (idle and _can_answer(head, reading, source)):
            break
    return head, idle


def _in_short_runs(chunks: Iterable[tuple[str, bool]]) -> Iterator[tuple[str, bool]]:
    """XPOS and features take much memory for each word of a block, so their blocks are smaller."""
    for text, paused in chunks:
        while (end := text.find("\n", SHORT_RUN) + 1) and len(text) - end > SHORT_RUN // 2:
            yield text[:end], False
            text = text[end:]
        yield text, paused


def _cut_into_blocks(block: Block, chunks: Iterable[tuple[str, bool]]) -> Iterator[Block]:
    layout, pending, searched = block.layout, "", 0
    unanswered = block.line
    for text, paused in chunks:
        pending += with_lf(text, keep_length=layout.format in RAW)
        # Searching a very long sentence after each chunk would take quadratic time.
        if not text or (not paused and LONG_SENTENCE < len(pending) < 2 * searched):
            continue
        end = FORMATS[layout.format].cut(pending, layout)
        if end or paused:
            # Blank lines stay pending, but someone may be waiting for their answers.
            stop = block.line + pending.count("\n", 0, None if paused else end)
            is_waiting = layout.format in BY_LINE and paused and not pending.strip()
            answers = range(unanswered, stop if is_waiting or layout.format == "lines" else 0)
            unanswered = max(unanswered, stop)
            block = block._replace(text=pending[:end], idle=paused, answers=answers)
            yield block
            line, pending = block.line + block.text.count("\n"), pending[end:]
            document = FORMATS[layout.format].last_text(block)
            block = block._replace(line=line, offset=block.offset + end, document=document)
        _check_unfinished(pending, layout, f"{block.source}:{block.line}")
        searched = len(pending)
    if pending:
        stop = block.line + pending.removesuffix("\n").count("\n") + 1
        answers = range(unanswered, stop if layout.format == "lines" else 0)
        yield block._replace(text=pending, idle=False, answers=answers)


def _can_answer(head: str, reading: ReadOptions, source: str) -> bool:
    """Whether input that has paused holds a whole sentence, so that waiting would be rude.

    A line or two of a slow pipe could be mistaken for another format, so those take a blank line.
    """
    if reading.tagged or not head.strip():
        return reading.format in BY_LINE and "\n" in head
    layout, head = layout_of(head, reading, source), with_lf(head)
    if layout.format not in FORMATS:
        return layout.table is not None and head.count("\n") > layout.table.rows_before
    if layout.format in ("text", "vertical") and not re.search(
        r"\S[^\S\n]*+\n[^\S\n]*+\n|</s>\n", head
    ):
        return False
    return FORMATS[layout.format].cut(head, layout) > 0


def _check(reading: ReadOptions) -> None:
    if reading.format != "auto" and reading.format not in NAMED:
        raise OptionError(f"unknown format {quoted(reading.format)}; use {', '.join(NAMED)}")
    if reading.encoding is not None:
        check_encoding(reading.encoding)
    if reading.separator == "" or set(reading.separator or "") & set('\r\n"'):
        raise OptionError("the separator cannot be empty, a line end or a quotation mark")


def _check_unfinished(sentence: str, layout: Layout, place: str) -> None:
    """Refuse a sentence that is sure to pass its limit, before it fills memory."""
    if len(sentence) < 2 * MAX_TOKENS or layout.rows.ends_at == "id":
        return
    if layout.format in ("conllu", "vertical"):
        least = sentence.count("\n") // 2  # some rows may not be words
    else:
        least = (
            len(sentence.split(None, MAX_TOKENS))
            if layout.format in ("text", "lines", "tokens")
            else 0
        )
    if least > MAX_TOKENS or len(sentence) > 4 * MAX_LINE:
        raise too_long(place)
