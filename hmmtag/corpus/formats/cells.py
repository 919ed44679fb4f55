"""Splitting rows into cells, as spreadsheets quote them."""

import re
from collections.abc import Iterator
from functools import cache

from hmmtag.corpus.block import split_on_spaces

QUOTED = r'"(?:[^"]++|"")*+"'
QUOTED_CELL = re.compile(r'"(?:[^"]|"")++"')


@cache
def _cell_pattern(separator: str) -> re.Pattern[str]:
    """A cell, and what ends it. A quotation mark that opens no whole cell is only text."""
    between = re.escape(separator)
    return re.compile(rf"( *+{QUOTED} *+(?={between}|\n|\Z)|(?:(?!{between}).)*+)({between}|\n|\Z)")


def raw_rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Where each row ends, and its cells with their quotes still on. A cell may hold line ends."""
    cells = []
    for found in _cell_pattern(separator).finditer(text):
        cells.append(found[1])
        if found[2] != separator:
            yield found.end(), cells
            cells = []
            if found.end() == len(text):
                return


def unquote(cell: str) -> str:
    cell = cell.strip(" ")
    return cell[1:-1].replace('""', '"') if re.fullmatch(QUOTED, cell) else cell


def cells_of(line: str, separator: str | None) -> list[str]:
    """One line's cells without trailing empty ones, so a blank row has none."""
    if not line.strip():
        return []
    if separator is None:
        return split_on_spaces(line)
    if '"' not in line:
        cells = [cell.strip(" ") for cell in line.split(separator)]
    elif separator == "\t":
        cells = _without_added_quotes([cell.strip(" ") for cell in line.split("\t")])
    else:
        cells = [unquote(cell) for _, row in raw_rows(line, separator) for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _without_added_quotes(cells: list[str]) -> list[str]:
    """Between TABs, a spreadsheet quotes every cell, or those with a quote or a comma."""
    every = all(cell == '""' or QUOTED_CELL.fullmatch(cell) for cell in cells) and len(cells) > 1
    return [
        unquote(cell)
        if every or (QUOTED_CELL.fullmatch(cell) and re.search('[",;]', cell[1:-1]))
        else cell
        for cell in cells
    ]
