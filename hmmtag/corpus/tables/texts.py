"""Read a table of texts. Each text is a document, whose spans count from the start of its cell."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from hmmtag.corpus.batch import Document
from hmmtag.corpus.block import Block, TextTable
from hmmtag.corpus.formats import json_objects
from hmmtag.corpus.formats.word_rows import UNWRITABLE
from hmmtag.corpus.input.decoding import with_lf
from hmmtag.corpus.prose import Prose, ProseBuilder
from hmmtag.corpus.tables.rows import TableRow, read_rows, seems_to_hold_rows

ENOUGH = 200_000  # characters in a part
ABSENT = object()  # the cell of a JSON object that lacks the key


def read_texts(
    chunks: Iterable[str], block: Block, table: TextTable, note: Callable[[str], None]
) -> Iterator[Prose]:
    """`block` has no text, and stands for the file in errors and omissions."""
    rows = (
        _json_rows(chunks, block, table)
        if table.separator is None
        else read_rows(chunks, table.separator, table.has_quotes)
    )
    builder, number = ProseBuilder(Document(block.source), 0), -table.rows_before
    documents: list[Document] = []
    for row in rows:
        number += row.count_of_rows
        if row.count_of_rows > 1 and block.omissions:
            block.omissions.count("rows with no text", row.count_of_rows - 1)
        if number < 0 and "".join(row.cells).strip():
            block.leave_out("title lines")
        if number > 0:
            added: list[Document] = []
            with block.one_sentence():
                _check(row, block, table, note)
                added = _add_row(builder, number, row, block, table)
            # A row that gives no text still counts, so that no later one shifts.
            lacking = range(max(number - row.count_of_rows, 0) + 1, number + (not added))
            documents += [
                Document(block.source, row=one, text_column=name)
                for one in lacking
                for name in _column_names(table)
            ]
            documents += added
        if row.is_last_for_now or builder.length > ENOUGH:
            yield builder.prose()._replace(rows=documents)
            builder, documents = ProseBuilder(Document(block.source), 0), []
    yield builder.prose()._replace(rows=documents)


def _json_rows(chunks: Iterable[str], block: Block, table: TextTable) -> Iterator[TableRow]:
    for line, found, is_last_for_now in json_objects.stream(chunks, block, table.is_array):
        if isinstance(found, str):
            yield TableRow(line, [], found, is_last_for_now)
        else:
            yield TableRow(
                line, [found.get(key, ABSENT) for key in table.columns], None, is_last_for_now
            )


def _check(row: TableRow, block: Block, table: TextTable, note: Callable[[str], None]) -> None:
    if row.fault:
        raise block.error(row.line, row.fault)
    if table.separator is None:
        return
    width = len(table.columns)
    if any(map(str.strip, row.cells[width:])):
        raise block.error(
            row.line,
            f"this row has {len(row.cells)} columns where others have {width}; "
            "mend it, and put a text that holds the separator in quotes",
        )
    if seems_to_hold_rows(row.cells or [""], table.separator):
        note(
            f"warning: {block.source}:{row.line}: a cell seems to have swallowed the next rows; "
            "look for a stray quotation mark"
        )


def _add_row(
    builder: ProseBuilder, number: int, row: TableRow, block: Block, table: TextTable
) -> list[Document]:
    cells = row.cells + [""] * (len(table.columns) - len(row.cells))
    if table.rows_before and tuple(cells) == table.columns:
        block.leave_out("repeated headers")
        return []
    texts = [_text_of(cells[place], table.columns[place], row, block) for place in table.texts]
    row_id = None if table.id is None else cells[table.id]
    row_id = row_id if type(row_id) in (str, int) else None
    fields = {name: None if cell is ABSENT else cell for name, cell in zip(table.columns, cells)}
    documents = []
    for column, text in zip(_column_names(table), texts):
        documents.append(Document(block.source, None, number, row_id, column, fields))
        builder.add(with_lf(text, keep_length=True), 0, len(text), row.line, documents[-1])
        builder.separate("\n\n")
    if not "".join(texts).strip():
        block.leave_out("rows with no text")
    return documents


def _column_names(table: TextTable) -> list[str | None]:
    """A text is known by its column only where a row has several."""
    return [table.columns[at] if len(table.texts) > 1 else None for at in table.texts]


def _text_of(cell: Any, name: str, row: TableRow, block: Block) -> str:
    if cell is None or cell is ABSENT:
        return ""
    if not isinstance(cell, str):
        raise block.error(row.line, f'"{name}" must be a string of text; mend it')
    # A program that cuts texts to a length often leaves half of an emoji.
    text, broken = UNWRITABLE.subn(" ", cell)
    if broken and block.omissions:
        block.omissions.count("broken characters, such as half an emoji", broken)
    return text
