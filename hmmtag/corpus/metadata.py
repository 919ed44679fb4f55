"""A text's fields by their names: its own, those of its file, and those of a --metadata table."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from hmmtag.corpus.batch import Document
from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.input.decoding import ignore
from hmmtag.corpus.input.opening import Binary, open_input
from hmmtag.corpus.tables.header import grids_of
from hmmtag.corpus.tables.rows import read_rows
from hmmtag.errors import InputError, quoted
from hmmtag.spelling import composed

ALL = "all"
BUILT_IN = ("file", "folder", "doc", "language")
SAMPLE = 100_000  # characters of a table, from which its separator is told
Metadata: TypeAlias = Mapping[str, Mapping[str, str]]  # each row's cells, by the text that it names


def key_of(name: str) -> str:
    """Names match in any letter case, and with their accents composed or not."""
    return composed(name).strip().lower()


def as_text(value: object) -> str:
    """A table in JSON may hold any value."""
    if value is None or isinstance(value, str):
        return value or ""
    return json.dumps(value, ensure_ascii=False)


def names_in(typed: Iterable[str], columns: Sequence[str] = ()) -> list[str]:
    """The fields that the user has named. A table's columns may be named by their numbers too."""
    written = {str(number): name for number, name in enumerate(columns, 1)}
    written = {key_of(name): name for name in reversed(columns)} | written
    # A name may have a comma in it, so a list is split only if it names no column as it stands.
    keys = (
        key_of(part)
        for one in typed
        for part in ([one] if key_of(one) in written else one.split(","))
    )
    return list(dict.fromkeys(written.get(key, key) for key in keys))


def doc_of(document: Document) -> str:
    own = document.id if document.row else document.fields.get("doc") or document.fields.get("id")
    if own not in (None, ""):
        return str(own)
    return str(document.row) if document.row else Path(document.source).name


def kept_field(document: Document, name: str) -> object:
    """Another file may spell the name in another case, and one table may have both spellings."""
    if name in document.kept:
        return document.kept[name]
    key = key_of(name)
    return next((value for other, value in document.kept.items() if key_of(other) == key), None)


def rows_for(document: Document, metadata: Metadata) -> list[str]:
    """The keys of the rows that name its file, and then the text itself."""
    path = Path(document.source)
    bare = path.name.partition(".")[0]
    names = bare, path.stem, path.name, str(path.with_name(path.stem or "-")), str(path)
    keys = dict.fromkeys(map(key_of, [*names, doc_of(document)]))
    return [key for key in keys if key in metadata]


def fields_of(document: Document, language: str | None, metadata: Metadata) -> dict[str, Any]:
    """By the keys of their names. `language` is that of the model that tags the text, if any."""
    is_file = document.source != "<stdin>"
    fields: dict[str, Any] = {
        "file": document.source,
        "folder": Path(document.source).absolute().parent.name * is_file,
        "doc": doc_of(document),
        "language": language or document.fields.get("lang"),
    }
    fields |= {key_of(name): value for name, value in document.fields.items()}
    for key in rows_for(document, metadata) if metadata else ():
        fields |= metadata[key]
    return fields


def read_metadata(path: str, encoding: str | None, note: Callable[[str], None]) -> Metadata:
    opened = open_input(path, ReadOptions(encoding=encoding), ignore, note)
    text = "" if isinstance(opened, Binary) else "".join(chunk for chunk, _ in opened.chunks)
    grid = next(iter(grids_of(text[:SAMPLE], ReadOptions())), None)
    if not grid or len(grid.first) < 2:
        raise InputError(
            f"{path}:1: this is no table of metadata; give it a header, and a row for each text "
            "that starts with the text's name"
        )
    names, metadata = list(map(key_of, grid.first)), dict[str, dict[str, str]]()
    rows = list(read_rows([text], grid.separator or ",", grid.has_quotes))
    for row in rows[grid.rows_before + 1 :]:
        cells = [cell.strip() for cell in row.cells] + [""] * len(names)
        if row.fault or any(cells[len(names) :]):
            fault = row.fault or "this row is wider than the header; put such a cell in quotes"
            raise InputError(f"{path}:{row.line}: {fault}")
        if not any(cells):
            continue
        key, fields = key_of(str(Path(cells[0]))), dict(zip(names, cells))
        if names[0] in BUILT_IN:  # this column only says which text is meant
            del fields[names[0]]
        if metadata.setdefault(key, fields) != fields:
            raise InputError(f"{path}:{row.line}: {quoted(cells[0])} has a row already; keep one")
    return metadata
