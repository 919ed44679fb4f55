"""Writing a token a line: new rows, or the input's own with the tags put in."""

import re
from collections.abc import Iterator, Sequence

from hmmtag.arrays import Array, flatten, objects
from hmmtag.corpus.batch import NO_TAG, Batch
from hmmtag.corpus.block import Block, Layout
from hmmtag.corpus.formats.cells import raw_rows
from hmmtag.corpus.formats.markup_lines import escape
from hmmtag.corpus.formats.vertical import rows_of
from hmmtag.corpus.writers import probabilities
from hmmtag.corpus.writers.base import WriteOptions, Writer
from hmmtag.corpus.writers.colours import coloured
from hmmtag.corpus.writers.printing import (
    Column,
    before_sentences,
    csv_cell,
    interleave,
    separators,
)


class VerticalWriter(Writer):
    @staticmethod
    def piece(batch: Batch, writing: WriteOptions, blocks: Sequence[Block] = ()) -> bytes:
        if writing.color:
            batch = batch._replace(tags=coloured(batch.given_tags))
        if writing.preserve:
            return _with_lines_preserved(batch, blocks).encode()
        return _write(batch) if batch.size else b""


def _write(batch: Batch) -> bytes:
    """Word and tag; then any other layers, the other n-best tags and the probabilities."""
    cells = [batch.given_tags, *batch.layers().values()]
    columns: list[Column] = [batch.words]
    for column in cells:
        columns += ["\t", column]
    if batch.nbest is not None:
        headings = [_nbest_heading([score for _, score in paths]) for paths in batch.nbest]
        columns = [before_sentences(batch, headings), *columns, _runners_up(batch)]
    if batch.probs is not None:
        texts = probabilities.as_text(batch.probs)
        columns += [objects(["", "\t"]).take(texts != ""), texts]
    return interleave(*columns, separators(batch, "\n", "\n\n")).encode()


def _nbest_heading(log_probs: list[float]) -> str:
    cells = "".join(f"\t{log_prob:.4f}" for log_prob in log_probs)
    return cells and f"%% log_prob{cells}\n"


def _runners_up(batch: Batch) -> Array:
    """(tokens,) the word's tags in the second and later sequences, each after a TAB."""
    cells = (
        map("\t".join, zip([""] * length, *(tags for tags, _ in paths[1:])))
        for paths, length in zip(batch.nbest or (), batch.lengths.tolist())
    )
    return objects(flatten(cells))


def _with_lines_preserved(batch: Batch, blocks: Sequence[Block]) -> str:
    """Every line of the blocks, with the tags of the batch that was read from them."""
    columns = {"tag": batch.given_tags.tolist(NO_TAG)}
    columns |= {name: layer.tolist("_") for name, layer in batch.layers().items()}
    if batch.probs is not None:
        columns["probs"] = probabilities.as_text(batch.probs).tolist()
    new_cells = zip(*columns.values())
    return "".join(_rewrite(block, list(columns), new_cells) for block in blocks)


def _rewrite(block: Block, columns: list[str], new_cells: Iterator[tuple[str, ...]]) -> str:
    """`new_cells` has a cell in each of the columns for each of the block's words."""
    layout = block.layout
    places = [layout.tag_index, *map(dict(layout.also).get, columns[1:])]

    lines = block.text.split("\n")
    for row, raw in zip(rows_of(block), lines):
        number = row.line
        if row.kind == "token":
            cells = next(new_cells)
            cells = tuple(map(escape, cells)) if layout.markup else cells
            lines[number - block.line] = _with_cells(raw, layout, list(zip(places, cells)))
        elif row.kind == "heading" and tuple(row.cells) == layout.columns:
            added = [(None, name) for place, name in zip(places, columns) if place is None]
            lines[number - block.line] = _with_cells(raw, layout, list(added))
    return "\n".join(lines)


def _with_cells(line: str, layout: Layout, cells: list[tuple[int | None, str]]) -> str:
    """A cell with no place goes after all the others."""
    separator = layout.separator or " "
    if layout.rows.cells == "pair":
        pieces = list(line.rpartition(separator))
    elif layout.separator is None or layout.rows.cells == "aligned":
        gap = r"\t+" if layout.separator else r"[ \t]+"
        pieces = re.split(rf"(?<=\S)({gap})(?=\S)", line)
    else:
        old_cells = line.split("\t") if separator == "\t" else next(raw_rows(line, separator))[1]
        pieces = flatten([separator, cell] for cell in old_cells)[1:]
    # Cells are at the even places, with what separates them in between.
    width = max(
        layout.rows.width,
        len(layout.columns),
        *(place + 1 for place, _ in cells if place is not None),
        0,
    )
    pieces += [separator, ""] * (width - (len(pieces) + 1) // 2)
    for place, cell in cells:
        cell = csv_cell(cell) if separator in ",;" else cell
        if place is None:
            pieces += [separator, cell]
        else:
            pieces[2 * place] = cell
    return "".join(pieces)
