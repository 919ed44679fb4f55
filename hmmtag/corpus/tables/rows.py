"""Rows and cells, as the `csv` module counts them, with each row's line and any fault in it."""

import csv
import io
import re
import sys
from collections import deque
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

STAND_IN = "\x1f"  # for a separator of several characters, which `csv` does not take
LONGEST_CELL = min(sys.maxsize, 2**31 - 1)
MAX_ROW = 16 << 20  # characters in a row of several lines
LONG_RUN = 1000  # blank lines
NEVER_CLOSED = (
    "a quotation mark opens a cell that seems to have swallowed the next rows; "
    "close it, or write it twice inside a quoted cell"
)


class TableRow(NamedTuple):
    line: int
    cells: list[Any]  # in JSON, any value
    fault: str | None = None
    is_last_for_now: bool = False  # nothing more of the input has arrived yet
    count_of_rows: int = 1  # a long run of blank lines comes as one row


class _Lines:
    """An input's lines with their own line ends, some of which can be put back."""

    def __init__(self, chunks: Iterable[str], separator: str) -> None:
        self._chunks, self._separator, self._partial = iter(chunks), separator, list[str]()
        self.waiting: deque[str] = deque()
        self.taken: list[str] = []  # the lines of the row that is being read
        self._taken_size = 0

    def __iter__(self) -> "_Lines":
        return self

    def __next__(self) -> str:
        while not self.waiting:
            self._read()
        self._taken_size = self._taken_size + len(self.taken[-1]) if self.taken else 0
        if self._taken_size > MAX_ROW:
            raise csv.Error
        self.taken.append(line := self.waiting.popleft())
        return line.replace(self._separator, STAND_IN) if len(self._separator) > 1 else line

    def skip_blank_run(self) -> int:
        """Returns how many lines it had."""
        count = 0
        while self.waiting and self.waiting[0] in ("\n", "\r\n"):
            self.waiting.popleft()
            count += 1
        return count

    def _read(self) -> None:
        chunk = next(self._chunks, None)
        if chunk is None and not any(self._partial):
            raise StopIteration
        self._partial.append(chunk or "")
        if chunk is None or "\n" in chunk or "\r" in chunk:
            self.waiting.extend(io.StringIO("".join(self._partial), newline=""))
            is_whole = chunk is None or self.waiting[-1].endswith(("\n", "\r"))
            self._partial = [] if is_whole else [self.waiting.pop()]


def read_rows(chunks: Iterable[str], separator: str, has_quotes: bool = True) -> Iterator[TableRow]:
    """A blank line is a row with no cells. After a faulty row, reading goes on at the next line."""
    lines, line, blanks = _Lines(chunks, separator), 1, 0
    dialect: dict[str, Any] = {
        "delimiter": separator if len(separator) == 1 else STAND_IN,
        "quoting": csv.QUOTE_MINIMAL if has_quotes else csv.QUOTE_NONE,
    }
    reader = csv.reader(lines, strict=True, **dialect)
    while True:
        lines.taken, fault = [], None
        usual_limit = csv.field_size_limit(LONGEST_CELL)  # the limit is shared by the whole program
        try:
            cells = next(reader, None)
        except csv.Error:
            # Within one line a stray quotation mark loses nothing, and is read as `csv` reads it.
            first, *others = lines.taken
            cells = next(
                csv.reader(
                    [first.rstrip("\r\n").replace(separator, dialect["delimiter"])], **dialect
                )
            )
            fault = NEVER_CLOSED if "".join(others).strip() else None
            lines.waiting.extendleft(reversed(others))
            lines.taken = [first]
        finally:
            csv.field_size_limit(usual_limit)
        if cells is None:
            return
        if len(separator) > 1:
            cells = [cell.replace(STAND_IN, separator) for cell in cells]
        blanks = 0 if cells else blanks + 1
        skipped = lines.skip_blank_run() if blanks > LONG_RUN else 0
        yield TableRow(line, cells, fault, not lines.waiting, 1 + skipped)
        line += len(lines.taken) + skipped


def seems_to_hold_rows(cells: list[str], separator: str) -> bool:
    """Two stray quotation marks make one valid cell of all the rows between them.

    The later lines of such a cell have a row's separators, and begin as this row does.
    """
    first = re.sub("[0-9]+", "0", cells[0])
    for place, cell in enumerate(cells):
        later = cell.split("\n")[1:] if "\n" in cell else []
        if not later or len(cells) < 2:
            continue
        rows = [line.split(separator) for line in later]
        # The last of them was cut off in this column.
        are_wide = all(len(row) >= len(cells) for row in rows[:-1]) and len(rows[-1]) > place
        if place and "0" in first:
            if are_wide and all(re.sub("[0-9]+", "0", row[0]) == first for row in rows):
                return True
        elif are_wide and len(rows) > 2 and f"{separator} " not in cell:
            return True
    return False
