"""A sheet of an Excel workbook, as CSV, so that it is then read as any other table is."""

import csv
import datetime
import io
import warnings
from collections.abc import Callable
from typing import Any

from hmmtag.corpus.input.source import MAX_DOCUMENT, needs_extra, too_large
from hmmtag.errors import HmmtagError, InputError, OptionError, quoted


def sheet_as_csv(content: bytes, name: str, sheet: str | None, note: Callable[[str], None]) -> str:
    try:
        import openpyxl
    except ImportError:
        raise needs_extra(name, "an Excel file") from None
    text = io.StringIO()
    writer = csv.writer(text)
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and the like
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            chosen = book.worksheets[
                _sheet_number([one.title for one in book.worksheets], sheet, name, note)
            ]
            chosen.reset_dimensions()  # some programs state them wrongly
            for row in chosen.iter_rows(values_only=True):
                cells = list(map(_as_text, row))
                while cells and not cells[-1]:
                    cells.pop()
                writer.writerow(cells)
                if text.tell() > MAX_DOCUMENT:  # many cells may share one long text
                    raise too_large(name)
    except (HmmtagError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        raise InputError(f"{name}: this Excel file is damaged; save it again, or as CSV") from error
    return text.getvalue()


def _sheet_number(
    titles: list[str], sheet: str | None, name: str, note: Callable[[str], None]
) -> int:
    if sheet is None:
        if len(titles) > 1:
            others = ", ".join(map(quoted, titles[1:]))
            note(f"{name}: reading the sheet {quoted(titles[0])}, and not {others}; see --sheet")
        return 0
    lower = [title.lower() for title in titles]
    if sheet.lower() in lower:
        return lower.index(sheet.lower())
    if sheet in map(str, range(1, len(titles) + 1)):
        return int(sheet) - 1
    raise OptionError(
        f"{name}: there is no sheet {quoted(sheet)} among {', '.join(map(quoted, titles))}; "
        "give one of these, or its number"
    )


def _as_text(value: Any) -> str:
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    # Excel writes a carriage return in a cell in this way.
    return "" if value is None else str(value).replace("_x000D_", "\r")
