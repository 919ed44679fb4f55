"""Work out the layout of a vertical file from its first rows."""

import re
from collections import Counter
from itertools import pairwise

from hmmtag.corpus.block import NAMED_COLUMNS, Layout, ReadOptions
from hmmtag.corpus.formats import column_choice, markup_lines, names
from hmmtag.corpus.formats.candidates import are_candidates
from hmmtag.corpus.formats.vertical import Row, row_of
from hmmtag.writing_systems import STOPS

SAMPLE_ROWS = 400


def sample_lines(sample: str) -> list[str]:
    return (
        markup_lines.with_short_comments(sample)
        .removesuffix("\n")
        .split("\n", SAMPLE_ROWS)[:SAMPLE_ROWS]
    )


def layout(sample: str, reading: ReadOptions, source: str) -> Layout:
    """Where tags are not expected, it takes evidence to read a line as more than a word."""
    lines = sample_lines(sample)
    found = _with_columns(_with_cells(lines, reading), lines, reading, source)
    plain = Layout("vertical", "\t", tag_index=1, markup=found.markup)
    plain = plain.with_rows(has_candidates=True)
    is_named = found.columns or reading.column or reading.word_column
    is_named = is_named or (None if reading.is_sheet else reading.separator)
    if (
        reading.keeps_tags
        and not is_named
        and are_candidates(token_rows(lines, plain), reading.model_tags)
    ):
        found = plain
    elif not reading.tagged and not is_named and not _has_tags(found, lines, reading):
        found = Layout("vertical", "\t", markup=found.markup)
        found = _with_columns(
            found.with_rows(width=usual_width(token_rows(lines, found))[0]), lines, reading, source
        )
        found = found._replace(tag_index=None, also=())
    needs_tags = found.tag_index is not None if reading.tagged is None else reading.tagged
    found = with_sentence_ends(found.with_rows(needs_tags=needs_tags), lines)
    # Sorting needs the whole file at once, so it is only for a corpus, and not for text to tag.
    if found.rows.ends_at == "id" and reading.tagged is not False:
        return found.with_rows(position_index=names.find(names.POSITION, found.columns))
    return found


def token_rows(lines: list[str], layout: Layout) -> list[list[str]]:
    rows = (row_of(number, line, layout) for number, line in enumerate(lines, 1))
    return [row.cells for row in rows if row.kind == "token"]


def usual_width(rows: list[list[str]]) -> tuple[int, float]:
    """The commonest number of cells, and the share of rows that have it."""
    widths = Counter(map(len, rows))
    width = max(widths, key=lambda width: (widths[width], width), default=1)
    return width, widths[width] / max(len(rows), 1)


def _with_cells(lines: list[str], reading: ReadOptions) -> Layout:
    """How lines split into cells, and the header if there is one."""
    found = Layout("vertical", markup=markup_lines.elements_in(lines))
    separator = reading.separator or _likely_separator(lines, found, reading)
    found = found._replace(separator=None if separator == " " else separator)
    header_line, header = _header(lines, found.separator, reading)
    found = found._replace(columns=tuple(header)).with_rows(first_line=header_line + 1)
    rows = token_rows(lines, found)
    width, _ = usual_width(rows)
    if width == 1 and found.separator is None:
        return found._replace(separator="\t")  # words alone, which may then hold spaces
    filled, share = usual_width([list(filter(None, row)) for row in rows])
    has_runs = any("" in row[1:] for row in rows) and all(row[0] for row in rows)
    if separator == "\t" and not header and has_runs and share > 0.95 and not reading.column:
        return found.with_rows(cells="aligned", width=filled)
    return found.with_rows(width=width)


def _likely_separator(lines: list[str], found: Layout, reading: ReadOptions) -> str | None:
    """TAB if it is used at all, else a comma or semicolon that most rows have, else spaces."""
    for separator in "\t;,":
        if _header(lines, separator, reading)[0]:
            return separator
    if any(len(row) > 1 and row[0] for row in token_rows(lines, found._replace(separator="\t"))):
        return "\t"
    for separator in ";,":
        rows = token_rows(lines, found._replace(separator=separator))
        if sum(len(row) > 1 for row in rows) > 0.6 * len(rows):
            width, share = usual_width(token_rows(lines, found))
            if width == 1 or share < 1 or all(separator + " " in line for line in lines if line):
                return separator
    return "\t" if any(line.strip() and line.endswith("\t") for line in lines) else None


def _header(lines: list[str], separator: str | None, reading: ReadOptions) -> tuple[int, list[str]]:
    """The header row's line number and cells. Only titles and comments may stand above it."""
    if separator is None and reading.tagged is False:
        return 0, []  # "The tag word" is more likely prose
    given = {reading.column, reading.word_column}
    others = (*names.TAG, *names.SENTENCE, *names.ID, *names.LAYERS["lemma"])
    for number, line in enumerate(lines[:10], 1):
        row = row_of(number, line, Layout("vertical", separator))
        if row.kind == "token" and len(row.cells) > 1:
            is_given = any(cell.lower() in given and not cell.isdigit() for cell in row.cells)
            is_named = None not in (
                names.find(names.WORD, row.cells),
                names.find(others, row.cells),
            )
            return (number, row.cells) if is_given or is_named else (0, [])
    return 0, []


def _columns(lines: list[str], found: Layout) -> list[column_choice.Column]:
    rows = [row for row in token_rows(lines, found) if len(row) > 1 or found.rows.width == 1]
    width = max(found.rows.width, len(found.columns))
    return list(zip(*(row[:width] + [""] * (width - len(row)) for row in rows)))


def _with_columns(found: Layout, lines: list[str], reading: ReadOptions, source: str) -> Layout:
    header, columns = found.columns, _columns(lines, found)
    word = names.find(names.WORD, header)
    tag = names.find((reading.column or reading.model_column or "", *names.TAG), header)
    if reading.word_column:
        word = names.chosen(reading.word_column, header, source)
    if reading.column and reading.column not in NAMED_COLUMNS:
        tag = names.chosen(reading.column, header, source)
    has_tag_column = tag is not None or reading.tagged or not header
    word, tag = column_choice.choose(columns, reading.model_tags, word, tag)

    layers = {name: names.find(names.LAYERS[name], header) for name in reading.also}
    if "lemma" in layers and not header and max(word, tag) < len(columns):
        layers["lemma"] = column_choice.lemma_column(columns, word, tag)
    return found._replace(
        word_index=word,
        tag_index=tag if has_tag_column else None,
        also=tuple((name, index) for name, index in layers.items() if index is not None),
    )


def _has_tags(found: Layout, lines: list[str], reading: ReadOptions) -> bool:
    at = found.tag_index or 0
    rows = [row for row in token_rows(lines, found) if len(row) > max(at, found.word_index)]
    words, tags = [row[found.word_index] for row in rows], [row[at] for row in rows]
    if names.are_tags(tags, reading.model_tags, 0.8):
        return True
    if reading.tagged is None:  # `convert` loses no cell by taking it for a tag
        is_label = found.separator == "\t" and not any(" " in tag for tag in tags)
        return found.rows.width > 1 and (
            is_label or reading.format == "vertical" or look_like_tags(tags)
        )
    is_capitals = all(re.fullmatch(r"[^a-z]*", tag) for tag in tags) and any(
        map(str.islower, words)
    )
    return names.repeat_as_tags(words, tags) and (found.separator is not None or is_capitals)


def look_like_tags(cells: list[str]) -> bool:
    """Capitals or punctuation, or a few values much repeated."""
    capitals = sum(bool(re.match(r"[A-Z][A-Z$-]|[A-Z]$|[^\w\s]+$|_$", cell)) for cell in cells)
    if capitals >= 0.8 * len(cells) and any(cell[:1].isupper() for cell in cells):
        return True
    return len(cells) >= 20 and 3 < len(set(cells)) < len(cells) / 2


def with_sentence_ends(found: Layout, lines: list[str]) -> Layout:
    rows = [row_of(number, line, found) for number, line in enumerate(lines, 1)]
    rows = [row for row in rows if row.kind not in ("comment", "heading")]
    tokens = [row for row in rows if row.kind == "token"]
    id_index = names.find(names.SENTENCE, found.columns)
    if id_index not in (None, found.word_index):
        return found.with_rows(ends_at="id", id_index=id_index)
    if _has_blanks(rows, found):
        pairs = pairwise([Row(0, "blank", []), *rows])
        firsts = [row for before, row in pairs if row.kind == "token" and before.kind != "token"]
        has_id_lines = (
            found.rows.width > 1 and len(firsts) > 1 and all(len(row.cells) == 1 for row in firsts)
        )
        return found.with_rows(has_id_lines=has_id_lines and found.rows.needs_tags)

    numbers = [int(row.cells[0]) for row in tokens if re.fullmatch("[0-9]{1,9}", row.cells[0])]
    if len(numbers) > max(0.8 * len(tokens), 1) and 0 not in (found.word_index, found.tag_index):
        steps = [after - before for before, after in pairwise(numbers)]
        if min(steps) == 0:
            return found.with_rows(ends_at="id", id_index=0)
        if min(steps) < 0:
            return found.with_rows(ends_at="index")
    has_sent = any(row.cell(found.tag_index) == "SENT" for row in tokens)
    return found.with_rows(ends_at="SENT" if has_sent else "stop")


def _has_blanks(rows: list[Row], found: Layout) -> bool:
    """Whether blank rows or elements mark the sentences. One or two strays do not."""
    words = [row.cell(found.word_index) if row.kind == "token" else row.kind for row in rows]
    marks = sum(before.kind == "token" and row.kind == "end" for before, row in pairwise(rows))
    marks += sum(before.kind == "token" and row.kind == "blank" for before, row in pairwise(rows))
    unmarked = sum(word in STOPS and after[:1].isupper() for word, after in pairwise(words))
    return marks > 0 and 4 * (marks - 1) >= unmarked
