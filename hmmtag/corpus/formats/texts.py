"""A table of texts, as CSV, TSV or JSON: each row is a document."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from hmmtag.corpus.batch import Document
from hmmtag.corpus.block import Block, Layout, Reading, after_last_line
from hmmtag.corpus.formats import json_objects, names
from hmmtag.corpus.formats.cells import QUOTED, raw_rows, unquoted
from hmmtag.corpus.prose import Prose, ProseBuilder
from hmmtag.corpus.source import with_lf
from hmmtag.errors import InputError, quoted

SAMPLE_ROWS, TITLE_ROWS = 200, 5
UNWRITABLE = re.compile("[\0\ud800-\udfff]")


def layout(sample: str, reading: Reading, source: str) -> Layout:
    found = likely_layout(sample, reading)
    if found is None:
        raise InputError(
            f"{source}:1: this is no table with a column {quoted(reading.text_column or '')}; "
            "give a header's name, a JSON key or a number, or name the --separator"
        )
    return found


def likely_layout(sample: str, reading: Reading) -> Layout | None:
    """None unless a header or the user names a column of texts."""
    if re.match(r'\s*(\[\s*)?\{\s*"', sample):
        first = json_objects.first_object(sample)
        keys = [key for key, value in first.items() if not isinstance(value, list)]
        text = _text_index(keys, reading, list(first))
        has_words = (
            names.find((*names.WORD, "sentence"), [key for key in first if key not in keys])
            is not None
        )
        if text is None or (has_words and not reading.text_column):
            return None
        is_array = bool(json_objects.ARRAY_START.match(sample))
        return Layout(
            "texts", None, None, tuple(keys), text, id_index=_id_index(keys), is_array=is_array
        )
    separators = [reading.separator] if reading.separator else "\t,;"
    layouts = (_with_header(sample, separator, reading) for separator in separators)
    found = max(filter(None, layouts), key=lambda one: one.width, default=None)
    return found or _without_header(sample, reading)


def _text_index(header: list[str], reading: Reading, numbered: list[str]) -> int | None:
    given = reading.text_column
    if given is None:
        return names.find(names.TEXT, header)
    if given.isascii() and given.isdigit():
        given = numbered[int(given) - 1].lower() if int(given) <= len(numbered) else ""
    lower = [name.lower() for name in header]
    return lower.index(given) if given in lower else None


def _id_index(header: list[str]) -> int | None:
    ids = [index for index, name in enumerate(header) if re.search("(?i)(^|[ _])id$", name)]
    named = names.find(names.ID, header)
    return next(iter(ids), None) if named is None else named


def _sample_rows(sample: str, separator: str) -> list[tuple[int, list[str]]]:
    rows = islice(raw_rows(sample, separator), SAMPLE_ROWS)
    return [(end, list(map(unquoted, cells))) for end, cells in rows if any(map(str.strip, cells))]


def _with_header(sample: str, separator: str, reading: Reading) -> Layout | None:
    rows = _sample_rows(sample, separator)
    for place, (end, header) in enumerate(rows[:TITLE_ROWS]):
        text = _text_index(header, reading, header)
        is_numbered = (reading.text_column or "").isdigit()
        is_header = not is_numbered or names.find((*names.TEXT, *names.ID), header) is not None
        body = [cells for _, cells in rows[place + 1 :]]
        if (
            text is not None
            and is_header
            and (reading.text_column or _holds_texts(header, body, text))
        ):
            first_line = sample.count("\n", 0, end - 1) + 2
            return Layout(
                "texts", separator, None, tuple(header), text,
                id_index=_id_index(header), first_line=first_line, width=len(header),
            )  # fmt: skip
        if sum(map(bool, header)) > 1:  # so this is no title
            break
    return None


def _holds_texts(header: list[str], body: list[list[str]], text: int) -> bool:
    """A column called "text" or "sentence" may also hold single words, or the sentences' IDs."""
    rows = [cells for cells in body if len(cells) == len(header)]
    has_words = (
        names.find([name for name in names.WORD if name not in names.TEXT], header) is not None
    )
    are_names = all(name.count(" ") < 3 for name in header)
    if len(header) < 2 or has_words or not are_names or 2 * len(rows) <= len(body):
        return False
    is_long = [" " in cells[text] or len(cells[text].encode()) > 20 for cells in rows]
    return 5 * sum(is_long) >= len(rows) or names.find(names.TAG, header) is None


def _without_header(sample: str, reading: Reading) -> Layout | None:
    given = reading.text_column or ""
    if not (given.isascii() and given.isdigit()):
        return None
    for separator in [reading.separator] if reading.separator else "\t;,":
        widths = [len(cells) for _, cells in _sample_rows(sample, separator)]
        width = max(widths, key=widths.count, default=0)
        if width >= max(int(given), 2):
            return Layout("texts", separator, word_index=int(given) - 1, width=width)
    return Layout("texts", "\t") if given == "1" else None


def read(block: Block) -> Prose:
    """Spans count from the start of the row's text."""
    builder, layout = ProseBuilder(Document(block.source), block.offset), block.layout
    for row, (line, cells) in enumerate(_rows(block), block.row):
        with block.one_sentence():
            text = _text_of(block, line, cells)
            row_id = (
                cells[layout.id_index]
                if layout.id_index is not None and layout.id_index < len(cells)
                else None
            )
            document = Document(
                block.source, None, row, row_id if type(row_id) in (str, int) else None
            )
            builder.add(with_lf(text, keep_length=True), 0, len(text), line, document)
            builder.separate("\n\n")
            if not text.strip():
                block.leave_out("rows with no text")
    return builder.prose()


def _rows(block: Block) -> Iterator[tuple[int, list[Any]]]:
    layout, line, done = block.layout, block.line, 0
    if layout.separator is None:
        for line, found in json_objects.objects_in(block):
            yield line, [found.get(key, ()) for key in layout.columns]
        return
    for end, raw in raw_rows(block.text, layout.separator):
        cells = list(map(unquoted, raw))
        if any(map(str.strip, cells)) and tuple(cells) != layout.columns:
            if line >= layout.first_line:
                yield line, cells
            else:
                block.leave_out("title lines")
        line, done = line + block.text.count("\n", done, end), end


def _text_of(block: Block, line: int, cells: list[Any]) -> str:
    layout = block.layout
    if layout.separator and (len(cells) <= layout.word_index or any(cells[layout.width :])):
        raise block.error(
            line,
            f"this row has {len(cells)} columns where others have {layout.width}; "
            "mend it, and put a text that holds the separator in quotes",
        )
    text = cells[layout.word_index]
    if text is None:
        return ""
    if not isinstance(text, str) or UNWRITABLE.search(text):
        raise block.error(
            line, f'"{layout.columns[layout.word_index]}" must be a string of text; mend it'
        )
    return text


def count(block: Block) -> int:
    """How many rows the block has."""
    return sum(1 for _ in _rows(block._replace(skip_bad=True, omissions=None)))


def cut(text: str, layout: Layout) -> int:
    """After the last row that no later line can be part of."""
    if layout.separator is None:
        return json_objects.cut(text, layout)
    whole, done = text[: after_last_line(text)], 0
    for end, cells in raw_rows(whole, layout.separator):
        # A quotation mark that nothing has closed yet may still turn out to open a cell.
        opened = next(
            (
                cell
                for cell in cells
                if cell.lstrip(" ").startswith('"') and not re.match(rf" *{QUOTED}", cell)
            ),
            None,
        )
        if opened and not re.compile(rf" *{QUOTED}").match(whole, whole.index(opened, done)):
            break
        done = end
    return done
