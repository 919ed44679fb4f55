"""Open an input: as text, or as a binary document that its first bytes declare."""

from codecs import BOM_UTF8
from collections.abc import Callable, Iterator
from importlib import import_module
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.input.decoding import decode
from hmmtag.corpus.input.original import Recorder
from hmmtag.corpus.input.source import MAX_FILE, PDF, ZIP, name_of, read_bytes
from hmmtag.corpus.tables.rows import read_rows
from hmmtag.errors import InputError
from hmmtag.files import suffix_of

if TYPE_CHECKING:  # plain text should not wait for these to load
    from hmmtag.corpus.documents.flow import Flow

BY_LINE = ("lines", "tokens")
BY_SUFFIX = {".eml": "mail", ".ipynb": "notebook"}  # text that is parsed whole, from its bytes


class Text(NamedTuple):
    chunks: Iterator[tuple[str, bool]]  # each with whether the input then paused
    is_sheet: bool = False  # the text is a workbook's sheet, as CSV
    recorder: Recorder | None = None
    has_bom: bool = False


class Binary(NamedTuple):
    format: str
    pour: Callable[["Flow"], Iterator[None]]  # as the readers in `documents` do


def open_input(
    path: str, reading: ReadOptions, advance: Callable[[int], object], note: Callable[[str], None]
) -> Text | Binary:
    name, chunks = name_of(path), read_bytes(path, advance, reading.format in BY_LINE)
    start, idle = next(chunks)
    is_free = reading.format == "auto" and not reading.text_columns and start
    kind = BY_SUFFIX.get(suffix_of(name)) if is_free else None
    if not (kind or PDF.match(start) or ZIP.match(start)):
        rest = chain([(start, idle)], chunks)
        recorder = Recorder(name) if reading.keeps_source else None
        text_chunks = decode(rest, name, reading.encoding, note, reading.knows, recorder)
        return Text(text_chunks, recorder=recorder, has_bom=start.startswith(BOM_UTF8))

    content = bytearray(start)
    for data, _ in chunks:
        content += data
        if len(content) > MAX_FILE:
            raise InputError(
                f"{name}: this file passes the limit of 1 GiB for a document; split it"
            )
    if not ZIP.match(start):
        kind = "pdf" if PDF.match(start) or not kind else kind
        pour = getattr(import_module(f"hmmtag.corpus.documents.{kind}"), f"read_{kind}")
        return Binary(kind, lambda flow: pour(bytes(content), flow))
    from hmmtag.corpus.documents import archives, word, workbook

    archive = archives.Archive(bytes(content), name)
    kind = archive.kind()
    if kind == "xlsx":
        text = workbook.sheet_as_csv(bytes(content), name, reading, note)
        return Text(iter([(text, False)]), is_sheet=True)
    read = {"docx": word.read_docx, "odt": archives.read_odt, "epub": archives.read_epub}[kind]
    return Binary(kind, lambda flow: read(archive, flow))


def cells_as_prose(sheet: str) -> str:
    """Each cell is a paragraph."""
    return "\n\n".join(cell for row in read_rows([sheet], ",") for cell in row.cells if cell)
