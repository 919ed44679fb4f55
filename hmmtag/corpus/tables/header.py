"""Find a table's separator and header, and the columns that hold its texts."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from hmmtag.corpus.block import ReadOptions, TextTable
from hmmtag.corpus.formats import json_objects, names
from hmmtag.corpus.tables.rows import TableRow, read_rows
from hmmtag.errors import InputError, quoted
from hmmtag.writing_systems import STOPS

SAMPLE_ROWS, TITLE_ROWS = 200, 5
SHOWN = 20  # columns in a message
MOST = 0.7  # of a column's cells
KINDS = ("number", "code", "question", "sentence", "words")  # of cell
LINE = re.compile(r"[^\n]*+\n|[^\n]++")
# A cell that goes on after its closing quotation mark. A search starts quickly at the opening one.
TEXT_AFTER_QUOTES = re.compile(r'"(?<![^\t\n]")(?:[^"\t\n]|"")*+"[^\t\r\n]')


class Grid(NamedTuple):
    """The start of a file, cut into cells in one way."""

    separator: str | None  # None for JSON
    first: list[str]  # the header, or the first row if there is none
    body: list[list[str]]
    rows_before: int = 0  # titles and blank lines above `first`
    has_quotes: bool = True

    @property
    def evenness(self) -> float:
        """The share of the rows that are as wide as the first."""
        return sum(len(row) == len(self.first) for row in self.body) / max(len(self.body), 1)


def find_table(head: str, reading: ReadOptions, source: str, is_declared: bool) -> TextTable | None:
    """None unless the user or a header names a column of texts.

    `is_declared` says that the file's name makes it a table, so its rows need not show that.
    """
    if json_objects.OBJECT_START.match(head):
        return _json_table(head, reading, source)
    grids = grids_of(head, reading)
    if not reading.text_columns:
        grid = next((one for one in grids if _has_texts(one, is_declared)), None)
        return _table(grid, grid.first, reading, source) if grid else None
    wanted = [name for name in reading.text_columns if not name.isdecimal()]
    fitting = [one for one in grids if {*wanted} <= {name.strip().lower() for name in one.first}]
    grid = (fitting or grids or [Grid("\t", [""], [])])[0]
    has_header = bool(wanted or _is_header(grid))
    return _table(grid, grid.first if has_header else None, reading, source)


def column_names(head: str, reading: ReadOptions, is_declared: bool) -> list[str]:
    """The first row of what looks like a table, though no column is known to hold texts."""
    for grid in grids_of(head, reading)[:1]:
        # In prose, a space follows a comma.
        are_names = all(name and name == name.strip() for name in grid.first[1:])
        is_table = are_names and len(grid.body) > 1 and grid.evenness > 0.9 and _is_header(grid)
        if len(grid.first) > 1 and (is_declared or is_table):
            return grid.first
    return []


def listed(columns: Sequence[str]) -> str:
    shown = (f"{number} {quoted(name)}" for number, name in enumerate(columns[:SHOWN], 1))
    return ", ".join(shown) + ", ..." * (len(columns) > SHOWN)


def grids_of(head: str, reading: ReadOptions) -> list[Grid]:
    """One for each separator, the likeliest first."""
    grids = []
    for separator in [reading.separator] if reading.separator else "\t,;":
        rows = _sample_rows(head, separator, has_quotes=True)
        # Many programs write TABs and no quoting, so a quotation mark may be only text there.
        # The last rows show nothing, since the sample may end inside a cell.
        has_quotes = separator != "\t" or not any(row.fault for row in rows[:-3])
        has_quotes &= separator != "\t" or not TEXT_AFTER_QUOTES.search(head)
        rows = rows if has_quotes else _sample_rows(head, separator, has_quotes=False)
        filled = [
            (place, row.cells) for place, row in enumerate(rows) if "".join(row.cells).strip()
        ]
        # A title has one cell, and a header more.
        wide = (
            at for at, (_, cells) in enumerate(filled[:TITLE_ROWS]) if sum(map(bool, cells)) > 1
        )
        start = next(wide, 0)
        start += _heads_groups([cells for _, cells in filled[start : start + 2]])
        if filled:
            body = [cells for _, cells in filled[start + 1 :]]
            grids.append(Grid(separator, filled[start][1], body, filled[start][0], has_quotes))
        if start:  # or else it is the header of a table with one column
            body = [cells for _, cells in filled[1:]]
            grids.append(Grid(separator, filled[0][1], body, filled[0][0], has_quotes))

    def likelihood(grid: Grid) -> tuple[bool, float, int]:
        is_wide = len(grid.first) > 1 and (grid.evenness > 0.5 or not grid.rows_before)
        # Texts have commas in them too, so among equals the comma loses.
        return is_wide, round(grid.evenness, 1), len(grid.first) * (grid.separator != ",")

    return sorted(grids, key=likelihood, reverse=True)


def _heads_groups(rows: list[list[str]]) -> bool:
    """Whether the first of two rows names groups of columns, above the header proper."""
    if len(rows) < 2 or all(rows[0]) or not all(rows[1]):
        return False
    return names.find(names.TEXT, rows[1]) is not None and "number" not in map(_kind_of, rows[1])


def _further_header_rows(grid: Grid) -> int:
    """Qualtrics puts the questions under the header, and mostly a row of IDs under those."""
    for count, row in enumerate(grid.body[:2], 1):
        if row[0].startswith('{"ImportId"'):
            return count
    questions = grid.body[0] if grid.body else []
    respelled = (a != b and a == b.replace(" ", "") for a, b in zip(grid.first, questions))
    return sum(respelled) >= 2


def _sample_rows(head: str, separator: str, has_quotes: bool) -> list[TableRow]:
    pieces = (line[0] for line in LINE.finditer(head))  # so that only the first lines are split off
    return list(islice(read_rows(pieces, separator, has_quotes), SAMPLE_ROWS))


def _has_texts(grid: Grid, is_declared: bool) -> bool:
    """A column called "text" or "sentence" may also hold single words, or the sentences' IDs."""
    header, text = grid.first, names.find(names.TEXT, grid.first)
    word_names = [name for name in names.WORD if name not in names.TEXT]
    if text is None or names.find(word_names, header) is not None:
        return False
    are_names = len(header) > 1 and all(name.count(" ") < 3 for name in header)
    if not is_declared and not (are_names and grid.evenness >= 0.5):
        return False
    cells = [row[text] for row in grid.body if len(row) > text]
    long = sum(" " in cell or len(cell.encode(errors="replace")) > 20 for cell in cells)
    return 5 * long >= len(cells) or names.find(names.TAG, header) is None


def _is_header(grid: Grid) -> bool:
    """Each column votes: a name is of another kind than the cells under it."""
    if names.find((*names.TEXT, *names.ID), grid.first) is not None:
        return True
    votes = 0
    for place, name in enumerate(grid.first):
        cells = [row[place] for row in grid.body if len(row) > place and row[place].strip()]
        kinds = list(map(_kind_of, cells))
        usual = max(KINDS, key=kinds.count)
        if not kinds or kinds.count(usual) < (0.5 if usual == "number" else MOST) * len(kinds):
            continue
        if _kind_of(name) != usual:
            votes += 2 if usual in ("number", "code") else 1
        elif usual in ("number", "code") or name in cells:
            votes -= 2
        elif usual == "words" and 2 * len(set(cells)) <= len(cells):  # answers that repeat
            votes += 1
    return votes > 0


def _kind_of(cell: str) -> str:
    cell = cell.strip()
    if re.fullmatch(r"[-+]?[0-9][0-9.,:/ T-]*+", cell):
        return "number"
    if " " not in cell and re.search("[0-9]{2}|^[^Qq].*[0-9]", cell):
        return "code"
    if cell.endswith(("?", "？", ":")):
        return "question"
    return "sentence" if cell.endswith(STOPS) or cell.count(" ") > 3 else "words"


def _json_table(head: str, reading: ReadOptions, source: str) -> TextTable | None:
    first = json_objects.first_object(head)
    if names.find((*names.WORD, *names.TEXT), list(first)) is None or reading.text_columns:
        for line in head.split("\n", SAMPLE_ROWS)[1:SAMPLE_ROWS]:  # the first may lack a text
            later = json_objects.first_object(line) if line.startswith("{") else {}
            first |= {key: value for key, value in later.items() if key not in first}
    keys = [key for key, value in first.items() if not isinstance(value, list)]
    lists = [key for key in first if key not in keys]
    has_words = names.find((*names.WORD, "sentence"), lists) is not None
    if not reading.text_columns and (has_words or names.find(names.TEXT, keys) is None):
        return None
    table = _table(Grid(None, list(first), []), list(first), reading, source)
    return table._replace(is_array=bool(json_objects.ARRAY_START.match(head)))


def _table(grid: Grid, header: list[str] | None, reading: ReadOptions, source: str) -> TextTable:
    width = max(map(len, [grid.first, *grid.body])) if header is None else len(header)
    columns = [str(number + 1) for number in range(width)] if header is None else header

    def place_of(name: str) -> int | None:
        lower = [one.strip().lower() for one in columns]
        if name.isdecimal() and 0 < int(name) <= width:
            return int(name) - 1
        return lower.index(name) if name in lower else None

    texts = list(map(place_of, reading.text_columns)) or [names.find(names.TEXT, columns)]
    if None in texts:
        missing = reading.text_columns[texts.index(None)]
        raise InputError(
            f"{source}:1: this is no table with a column {quoted(missing)}, as its columns are "
            f"{listed(grid.first)}; give one of these by name or number, or name the --separator"
        )
    return TextTable(
        grid.separator,
        tuple(columns),
        tuple(place for place in dict.fromkeys(texts) if place is not None),
        _id_column(columns),
        rows_before=0
        if header is None or grid.separator is None
        else grid.rows_before + 1 + _further_header_rows(grid),
        has_quotes=grid.has_quotes,
    )


def _id_column(header: list[str]) -> int | None:
    ids = [
        place
        for place, name in enumerate(header)
        if re.search("(?i)(^|[ _])id$|(?-i:[a-z]I[dD]$)", name)
    ]
    named = names.find(names.ID, header)
    return next(iter(ids), None) if named is None else named
