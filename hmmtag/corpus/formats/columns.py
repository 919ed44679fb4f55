"""Work out the columns of a vertical file from its first rows."""

import re
from collections import Counter
from itertools import pairwise

from hmmtag.corpus.block import Layout, Reading
from hmmtag.corpus.formats.vertical import cells_of, is_token

SAMPLE_ROWS = 400
# Header cells, in lower case and letters only, most telling first.
WORD_NAMES = ("word", "form", "token", "wordform", "words", "tokens", "text")
TAG_NAMES = ("tag", "upos", "pos", "postag", "xpos", "label", "ner", "nertag", "tags", "labels")
SENTENCE_NAMES = ("sentence", "sentenceid", "sent", "sentid", "sentenceno", "sentencenumber")


def token_rows(lines: list[str], separator: str | None) -> list[list[str]]:
    rows = ((line, cells_of(line, separator)) for line in lines)
    return [cells for line, cells in rows if cells and is_token(line, cells, separator)]


def usual_width(rows: list[list[str]]) -> tuple[int, float]:
    """The commonest number of cells, and the share of rows that have it."""
    widths = Counter(map(len, rows))
    width = max(widths, key=lambda width: (widths[width], width), default=0)
    return width, widths[width] / max(len(rows), 1)


def likely_separator(lines: list[str]) -> str | None:
    """TAB if it is used at all, else a comma or semicolon that most rows have, else spaces."""
    for separator in "\t;,":
        if find_header(lines, separator)[0]:
            return separator
    if any(len(row) > 1 and row[0] for row in token_rows(lines, "\t")):
        return "\t"
    for separator in ";,":
        rows = token_rows(lines, separator)
        if sum(len(row) > 1 and bool(row[-1]) for row in rows) > 0.6 * len(rows):
            spaced = usual_width(token_rows(lines, None))
            if spaced[0] == 1 or spaced[1] < 1 or all(separator + " " in x for x in lines if x):
                return separator
    return "\t" if any(line.strip() and line.endswith("\t") for line in lines) else None


def header_names(cells: list[str]) -> list[str]:
    names = [re.sub("[^a-z]", "", cell.lower()) for cell in cells]
    return names if set(names) & set(WORD_NAMES) and set(names) & set(TAG_NAMES) else []


def layout(sample: str, reading: Reading, source: str) -> Layout:
    lines = sample.split("\n", SAMPLE_ROWS)[:SAMPLE_ROWS]
    separator = reading.separator or likely_separator(lines)
    separator = None if separator == " " else separator
    header_line, header = find_header(lines, separator)
    body = lines[header_line:]
    rows = token_rows(body, separator)
    width, _ = usual_width(rows)
    if width == 1 and separator is None:
        separator = "\t"  # words alone, which may then hold spaces
    cells = [cells_of(line, separator) for line in body]
    has_blanks = any(
        a and not b and any(cells[i + 2 :]) for i, (a, b) in enumerate(pairwise(cells))
    )

    if names := header_names(header):
        word = _find(WORD_NAMES, names) or 0
        tag = _find((reading.column or "", reading.model_column or "", *TAG_NAMES), names) or 0
        sentence = _find(SENTENCE_NAMES, names)
    else:
        word, sentence = _leading_numbers(rows, width, has_blanks)
        tag = word + 1
    if reading.word_column:
        word = reading.word_column - 1
        tag = tag if names else word + 1
    if reading.column and reading.column.isdigit():
        tag = int(reading.column) - 1
    return Layout(
        "vertical",
        separator,
        columns=tuple(header),
        word_index=word,
        tag_index=tag,
        sentence_index=sentence,
        width=0 if separator == "\t" else width,
        first_line=header_line + 1,
        ends_at_sent=not has_blanks,
        needs_tags=width > 1 + word if reading.tagged is None else reading.tagged,
    )


def _find(wanted: tuple[str, ...], names: list[str]) -> int | None:
    return next((names.index(name) for name in wanted if name and name in names), None)


def find_header(lines: list[str], separator: str | None) -> tuple[int, list[str]]:
    """The header row's line number and cells. Only titles and comments may stand above it."""
    for number, line in enumerate(lines[:10], 1):
        cells = cells_of(line, separator)
        if header_names(cells) and is_token(line, cells, separator):
            return number, cells
        if len(cells) > 1 and is_token(line, cells, separator):
            break
    return 0, []


def _leading_numbers(rows: list[list[str]], width: int, has_blanks: bool) -> tuple[int, int | None]:
    """The word's column and the sentence number's, given that column 1 may be a counter."""
    numbers = [int(row[0]) for row in rows if re.fullmatch("[0-9]{1,9}", row[0])]
    if len(numbers) <= 0.8 * len(rows) or width < 2 or (width == 2 and len(numbers) < 4):
        return 0, None
    steps = list(pairwise(numbers))
    if not has_blanks and any(a == b for a, b in steps) and all(a <= b for a, b in steps):
        numbered_too = all(row[1:] and row[1].isdigit() for row in rows) and width > 3
        return 2 if numbered_too else 1, 0
    counts = sum(b == a + 1 or b <= 1 for a, b in steps) >= 0.8 * len(steps)
    return 1 if counts and (steps or numbers[0] <= 1) else 0, None
