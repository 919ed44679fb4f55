"""A token a line: TnT, HunPos, TreeTagger, CoNLL-2003, Universal NER, spreadsheet exports."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import flatten
from hmmtag.corpus.batch import DOCUMENT, NO_TAG, Batch, Document
from hmmtag.corpus.block import Block, Layout, after_last_line
from hmmtag.corpus.builder import BatchBuilder
from hmmtag.corpus.formats import names, word_rows
from hmmtag.corpus.formats.candidates import with_candidates
from hmmtag.corpus.formats.cells import cells_of
from hmmtag.corpus.formats.markup_lines import (
    PASSAGES,
    SENTENCES,
    attributes_in,
    element_of,
    unescape,
    with_short_comments,
)
from hmmtag.corpus.formats.slash import split_token
from hmmtag.errors import quoted
from hmmtag.spelling import natural_order
from hmmtag.writing_systems import STOPS

COMMENT = re.compile(r"""%%\s|-DOCSTART-|"?# ?[\w.:-]+( [\w.:-]+)? = |# new(doc|par)\b""")
TEXT_TAG = re.compile(r"(?i)\n[ \t]*+</?text((?:[ \t][^<>\n]*+)?)>[ \t]*+(?![^\n])")
WORD_LINE = re.compile(r"\n[^<\n]")
CLOSERS = {")", "]", "''", "”", "’", "»", "」", "-RRB-"}
LEFT_OUT = {"comment": "comment lines", "markup": "lines of markup", "end": "lines of markup"}


class Row(NamedTuple):
    line: int
    kind: str  # "token", "blank", "heading", "comment", "markup", or "end" for markup that ends one
    cells: list[str]

    def cell(self, index: int | None) -> str:
        return self.cells[index] if index is not None and index < len(self.cells) else ""


def row_of(number: int, line: str, layout: Layout) -> Row:
    if element := element_of(line, layout.markup):
        ends = element in SENTENCES or element.removeprefix("/") in PASSAGES
        return Row(number, "end" if ends else "markup", [])
    separator = layout.separator
    if layout.rows.cells == "pair" and separator:
        pair = split_token(line.strip(), separator)
        cells = list(pair) if pair[0] else line.split()
    else:
        cells = cells_of(line, separator)
    if layout.rows.cells == "aligned":
        cells = list(filter(None, cells))

    if number < layout.rows.first_line or (cells and tuple(cells) == layout.columns):
        return Row(number, "heading", cells)
    is_empty_csv_row = line == '""' and layout.rows.width > 1
    if not cells or is_empty_csv_row:
        return Row(number, "blank", [])
    if line[0] in '%-#"' and len(cells) != len(layout.columns):
        is_remark = separator and len(cells) == 1 and line.startswith("# ") and len(cells[0]) > 2
        if is_remark or COMMENT.match(line):
            return Row(number, "comment", cells)
    return Row(number, "token", cells)


def rows_of(block: Block) -> Iterator[Row]:
    """A row for each line of the block."""
    if block.layout.markup:
        block = block._replace(text=with_short_comments(block.text))
    lines, may_span = block.lines(), _may_span_lines(block.layout)
    for number, line in lines:
        more: list[str] = []  # the further lines of a quoted cell
        is_open = may_span and line.count('"') % 2 == 1
        while is_open and (following := next(lines, None)):
            more.append(following[1])
            is_open = more[-1].count('"') % 2 == 0
        yield row_of(number, " ".join([line, *more]), block.layout)
        for later in range(number + 1, number + 1 + len(more)):
            yield Row(later, "heading", [])


def _may_span_lines(layout: Layout) -> bool:
    """Only the cells that hmmtag's own CSV copies from a table of texts hold line ends."""
    return layout.columns[:5] == word_rows.HEADER and "row" in layout.columns


def opens_sentence(row: Row, before: Row, layout: Layout) -> bool:
    """Whether a sentence starts at this token, by what it and the token before it say."""
    if layout.rows.ends_at == "id":  # a row may leave its cell empty, for "the same"
        return row.cell(layout.rows.id_index) not in ("", before.cell(layout.rows.id_index))
    if layout.rows.ends_at == "index":
        this, last = row.cells[0], before.cells[0]  # compared as text, since they may be huge
        return this.isdecimal() and last.isdecimal() and (len(this), this) <= (len(last), last)
    if layout.rows.ends_at == "SENT":
        return before.cell(layout.tag_index) == "SENT"
    if layout.rows.ends_at == "stop":
        return before.cell(layout.word_index) in STOPS and row.cell(layout.word_index) not in (
            *STOPS,
            *CLOSERS,
        )
    return False


def read(block: Block) -> Batch:
    builder, layout = BatchBuilder(Document(block.source)), block.layout
    sentences = list(_sentences(block))
    if layout.rows.position_index is not None:
        sentences = _in_order(sentences, block)
    for rows in sentences:
        if layout.rows.has_id_lines and len(rows[0].cells) == 1:
            block.leave_out("lines that name a sentence")
            rows = rows[1:]
        with block.one_sentence():
            pairs = [_word_and_tag(block, row) for row in rows]
            layers = {name: [row.cell(index) or "_" for row in rows] for name, index in layout.also}
            if pairs:
                builder.add(rows[0].line, *zip(*pairs), layers=layers)
    batch = with_candidates(builder.batch()) if layout.rows.has_candidates else builder.batch()
    if layout.markup:
        batch = (
            _with_texts(batch, block)
            ._replace(words=batch.words.mapped(unescape), tags=batch.given_tags.mapped(unescape))
            .with_layers({name: layer.mapped(unescape) for name, layer in batch.layers().items()})
        )
    return word_rows.unescape(batch) if layout.columns[:5] == word_rows.HEADER else batch


def _texts(block: Block) -> list[tuple[int, Document]]:
    """Each <text>, and each gap between two, with the line where it starts."""
    texts = [(0, block.document or Document(block.source))]
    line, done = block.line - 1, 0
    for tag in TEXT_TAG.finditer(lines := "\n" + block.without_boms()):
        line, done = line + lines.count("\n", done, tag.end()), tag.end()
        texts.append((line, texts[-1][1].next_text(attributes_in(tag[1]))))
    return texts


def last_text(block: Block) -> Document | None:
    return _texts(block)[-1][1] if block.layout.markup else None


def _with_texts(batch: Batch, block: Block) -> Batch:
    starts, texts = zip(*_texts(block))
    if not (batch.size and texts[-1].number):
        return batch
    places = np.searchsorted(starts, batch.lines, "right") - 1
    is_first = np.diff(places, prepend=0 if block.offset else -1) > 0
    return batch._replace(documents=[texts[at] for at in places], opens=DOCUMENT * is_first)


def _sentences(block: Block) -> Iterator[list[Row]]:
    layout = block.layout
    rows: list[Row] = []
    before = Row(0, "", [])  # the last row that has a say in where the sentence ends
    quotes = 0  # straight quotation marks in the sentence so far
    for row in rows_of(block):
        if row.kind in LEFT_OUT:
            block.leave_out(LEFT_OUT[row.kind])
        if row.kind == "token":
            word = row.cell(layout.word_index)
            is_closer = layout.rows.ends_at == "stop" and (
                word in CLOSERS or (word == '"' and quotes % 2)
            )
            ends = rows and not is_closer and opens_sentence(row, before, layout)
        else:
            ends = row.kind == "end" or (row.kind == "blank" and layout.rows.ends_at != "id")
        if ends and rows:
            yield rows
            rows, quotes = [], 0
        if row.kind == "token":
            repeats_id = layout.rows.ends_at == "id" and not row.cell(layout.rows.id_index)
            if not rows or not (is_closer or repeats_id):
                before = row
            quotes += word == '"'
            rows.append(row)
    if rows:
        yield rows


def _in_order(sentences: list[list[Row]], block: Block) -> list[list[Row]]:
    """A spreadsheet may have sorted the rows, and their sentence and position columns undo that."""
    layout, rows = block.layout, flatten(sentences)
    file_index = names.find(["file"], layout.columns)
    keys = [
        (row.cell(file_index), row.cell(layout.rows.id_index), row.cell(layout.rows.position_index))
        for row in rows
    ]
    # Rows that share a place are from several corpora in one file, and cannot be told apart.
    if len(set(keys)) < len(keys) or not all(name and at.isdecimal() for _, name, at in keys):
        return sentences
    by_sentence: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for (file, name, _), row in sorted(zip(keys, rows), key=lambda pair: natural_order(pair[0][2])):
        by_sentence[file, name].append(row)
    if sorted(by_sentence.values()) == sorted(sentences):
        return sentences
    if block.omissions:
        block.omissions.remark(
            f"{block.source}: put the rows back in order of sentence and position"
        )
    return [by_sentence[key] for key in sorted(by_sentence, key=lambda key: natural_order(key[1]))]


def _word_and_tag(block: Block, row: Row) -> tuple[str, str | None]:
    layout = block.layout
    word, tag = row.cell(layout.word_index), row.cell(layout.tag_index)
    if not word:
        raise block.error(
            row.line,
            f"column {layout.word_index + 1} has no word; mend the row or set --word-column",
        )
    if not tag and layout.rows.needs_tags:
        column = layout.rows.width if layout.tag_index is None else layout.tag_index
        raise block.error(
            row.line,
            f"{quoted(word)} has no tag in column {column + 1}; "
            f"give it one ({NO_TAG} for none), remove the row, or set --column",
        )
    # Only TABs leave no doubt about where a cell ends. A header may name cells that stay empty.
    is_short = 1 < len(row.cells) < layout.rows.width and not layout.columns
    if layout.separator != "\t" and (
        is_short or len(row.cells) > max(layout.rows.width, len(layout.columns))
    ):
        raise block.error(
            row.line,
            f"this row has {len(row.cells)} columns where others have {layout.rows.width}; "
            "mend it, or separate the columns with TABs",
        )
    if layout.tag_index is None and len(row.cells) > max(layout.rows.width, len(layout.columns)):
        block.leave_out("rows' further cells")
    return word, ("\t".join(row.cells[1:]) if layout.rows.has_candidates else tag) or None


def cut(text: str, layout: Layout) -> int:
    """Before the last row that surely starts a sentence, or after the last that ends one."""
    if layout.rows.position_index is not None or _may_span_lines(layout):  # these are read whole
        return 0
    end = after_last_line(text)
    later, later_start = None, 0
    while end:
        start = text.rfind("\n", 0, end - 1) + 1
        row = row_of(layout.rows.first_line, text[start : end - 1], layout)
        if row.kind == "end" or (row.kind == "blank" and layout.rows.ends_at != "id"):
            opening = text.rfind("\n<text", 0, end) + 1  # which stays with its first sentence
            return opening if opening and not WORD_LINE.search(text, opening, end) else end
        if row.kind == "token" and (layout.rows.ends_at != "id" or row.cell(layout.rows.id_index)):
            is_quote = later and later.cell(layout.word_index) == '"'
            if later and not is_quote and opens_sentence(later, row, layout):
                return later_start
            later, later_start = row, start
        end = start
    return 0
