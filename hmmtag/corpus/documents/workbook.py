"""A sheet of an Excel workbook, as CSV, so that it is then read as any other table is."""

import csv
import datetime
import io
import re
import warnings
from collections.abc import Callable
from itertools import accumulate, pairwise
from typing import Any

from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.input.source import MAX_DOCUMENT, needs_extra, too_large
from hmmtag.errors import HmmtagError, InputError, OptionError, quoted

MAX_ROWS, WIDE_GAP = 1_048_576, 200
# Excel writes control characters in this way. Word's line and page breaks arrive as 0B and 0C.
ESCAPED_CONTROL = re.compile("_x00([01][0-9A-Fa-f])_")
LINE_ENDS = {"0A": "\n", "0B": "\n", "0C": "\n", "0D": "\r"}


def sheet_as_csv(
    content: bytes, name: str, reading: ReadOptions, note: Callable[[str], None]
) -> str:
    sheet = reading.sheet
    try:
        import openpyxl
    except ImportError:
        raise needs_extra(name, "an Excel file") from None
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and the like
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            # A sheet that the user cannot see is read only if it is asked for.
            sheets = [one for one in book.worksheets if sheet or one.sheet_state == "visible"]
            sheets = sheets or book.worksheets
            titles = [one.title for one in sheets]
            if reading.may_lack_sheet and sheet and _place_of(sheet, titles) is None:
                sheet = None
            chosen = sheets[_sheet_number(titles, sheet, name, note)]
            rows = _filled_rows(book, chosen, name)
    except (HmmtagError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        raise InputError(f"{name}: this Excel file is damaged; save it again, or as CSV") from error
    named = (*reading.text_columns, *reading.fields, reading.column, reading.word_column)
    numbers = re.findall(r"(?:^|,) *([0-9]{1,5}) *(?=,|$)", ",".join(filter(None, named)))
    return _as_csv(rows, name, max(map(int, numbers), default=0))


def _filled_rows(book: Any, sheet: Any, name: str) -> dict[int, dict[int, str]]:
    """By the numbers of rows and columns. `iter_rows` would make every empty cell between them."""
    from openpyxl.worksheet._reader import WorkSheetParser

    rows, size = {}, 0
    with sheet._get_source() as source:
        settings = {"data_only": True, "epoch": book.epoch, "date_formats": book._date_formats}
        for number, cells in WorkSheetParser(source, sheet._shared_strings, **settings).parse():
            texts = {one["column"]: text for one in cells if (text := _as_text(one["value"]))}
            if not 0 < number <= MAX_ROWS:
                raise InputError(
                    f"{name}: a row passes Excel's limit of {MAX_ROWS:,}; save it again"
                )
            if (size := size + sum(map(len, texts.values()))) > MAX_DOCUMENT:
                raise too_large(name)  # many cells may share one long text
            if texts:
                rows[number] = texts
    return rows


def _as_csv(rows: dict[int, dict[int, str]], name: str, last_named: int) -> str:
    """Rows keep their numbers. So do columns, but a very wide gap past the named ones is closed."""
    used = sorted({column for cells in rows.values() for column in cells})
    steps = (
        this - last if this - last < WIDE_GAP or this <= last_named else 1
        for last, this in pairwise([0, *used])
    )
    place_of, text, done = dict(zip(used, accumulate(steps))), io.StringIO(), 0
    writer = csv.writer(text)
    for number in sorted(rows):
        cells = [""] * place_of[max(rows[number])]
        for column, cell in rows[number].items():
            cells[place_of[column] - 1] = cell
        text.write("\n" * (number - done - 1))
        writer.writerow(cells)
        done = number
        if text.tell() > MAX_DOCUMENT:
            raise too_large(name)
    return text.getvalue()


def _sheet_number(
    titles: list[str], sheet: str | None, name: str, note: Callable[[str], None]
) -> int:
    if sheet is None:
        if len(titles) > 1:
            others = ", ".join(map(quoted, titles[1:]))
            note(f"{name}: reading the sheet {quoted(titles[0])}, and not {others}; see --sheet")
        return 0
    if (place := _place_of(sheet, titles)) is not None:
        return place
    raise OptionError(
        f"{name}: there is no sheet {quoted(sheet)} among {', '.join(map(quoted, titles))}; "
        "give one of these, or its number"
    )


def _place_of(sheet: str, titles: list[str]) -> int | None:
    lower = [title.lower() for title in titles]
    if sheet.lower() in lower:
        return lower.index(sheet.lower())
    return int(sheet) - 1 if sheet in map(str, range(1, len(titles) + 1)) else None


def _as_text(value: Any) -> str:
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    text = "" if value is None else str(value)
    return ESCAPED_CONTROL.sub(lambda found: LINE_ENDS.get(found[1].upper(), " "), text)
