"""A token a line: TnT, HunPos, TreeTagger, CoNLL-2003, Universal NER, spreadsheet exports."""

import csv
import re

from hmmtag.arrays import Array, flatten, objects
from hmmtag.corpus.batch import NO_TAG, Batch, Document
from hmmtag.corpus.block import Block, Layout, after_last, split_on_spaces
from hmmtag.corpus.builder import BatchBuilder
from hmmtag.corpus.formats import probabilities
from hmmtag.corpus.formats.printing import before_sentences, interleaved, separators
from hmmtag.errors import quoted

COMMENT = re.compile(r"""%%|-DOCSTART-|"?# ?[\w.:-]+( [\w.:-]+)? = |# new(doc|par)\b""")
MARKUP = re.compile(r"</?[A-Za-z][^<>\t]*>")
QUOTED_CELL = re.compile(r'"(?:[^"]|"")++"')


def cells_of(line: str, separator: str | None) -> list[str]:
    """A row's cells without trailing empty ones, so a blank row has none."""
    if not line.strip() or line == '""':  # the second is how a CSV writer marks an empty row
        return []
    if separator is None:
        return split_on_spaces(line)
    if separator == "\t" or '"' not in line or len(separator) > 1:
        cells = [cell.strip(" ") for cell in line.split(separator)]
        if '"' in line:
            cells = _unquoted(cells)
    else:
        try:
            reader = csv.reader([line], delimiter=separator, strict=True, skipinitialspace=True)
            cells = [cell.strip(" ") for cell in next(reader)]
        except csv.Error:  # a bare " is a word
            cells = line.split(separator)
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _unquoted(cells: list[str]) -> list[str]:
    """Undo a spreadsheet's quoting: of every cell, or of those with a quote or a comma."""
    every = all(cell == '""' or QUOTED_CELL.fullmatch(cell) for cell in cells) and len(cells) > 1
    return [
        cell[1:-1].replace('""', '"')
        if every or (QUOTED_CELL.fullmatch(cell) and re.search('[",;]', cell[1:-1]))
        else cell
        for cell in cells
    ]


def is_token(line: str, cells: list[str], separator: str | None) -> bool:
    if line[0] not in '%-#<"':
        return True
    if COMMENT.match(line) or MARKUP.fullmatch(line.rstrip("\t ")):
        return False
    return not (separator and len(cells) == 1 and line.startswith("# ") and len(cells[0]) > 2)


def read(block: Block) -> Batch:
    builder = BatchBuilder(Document(block.source))
    layout = block.layout
    words: list[str] = []
    tags: list[str | None] = []
    start, ended, sentence_id = 0, False, ""
    for number, line in block.lines():
        cells = cells_of(line, layout.separator) if number >= layout.first_line else []
        ended = ended or not cells or cells == ["</s>"]
        token = cells and is_token(line, cells, layout.separator) and tuple(cells) != layout.columns
        if token and layout.sentence_index is not None:
            this_id = _cell(cells, layout.sentence_index) or sentence_id
            ended, sentence_id = ended or this_id != sentence_id, this_id
        if ended and words:
            builder.add(start, words, tags)
            words, tags = [], []
        if token:
            word, tag = _word_and_tag(block, number, cells)
            start = start if words else number
            words.append(word)
            tags.append(tag)
            ended = layout.ends_at_sent and tag == "SENT"
    return builder.batch()


def _cell(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def _word_and_tag(block: Block, number: int, cells: list[str]) -> tuple[str, str | None]:
    layout = block.layout
    word, tag = _cell(cells, layout.word_index), _cell(cells, layout.tag_index)
    if not word:
        raise block.error(
            number, f"column {layout.word_index + 1} has no word; mend the row or set --word-column"
        )
    if not tag and layout.needs_tags:
        raise block.error(
            number,
            f"{quoted(word)} has no tag in column {layout.tag_index + 1}; "
            f"give it one ({NO_TAG} for none), remove the row, or set --column",
        )
    if 0 < layout.width != len(cells) and len(cells) > 1:
        raise block.error(
            number,
            f"this row has {len(cells)} columns where others have {layout.width}; "
            "mend it, or separate the columns with TABs",
        )
    return word, None if tag in ("", NO_TAG) else tag


def cut(text: str, layout: Layout) -> int:
    separator = re.escape(layout.separator or " ")
    ends = rf"(?:[^\S\n]|{separator})*+|</s>[^\S\n]*"
    if layout.ends_at_sent and layout.tag_index == 1:
        ends += rf"|[^\s{separator}]++(?:{separator})++SENT(?:{separator}.*)?"
    if layout.sentence_index is None:
        return after_last(ends, text)
    # Before the last row that opens a sentence.
    end, later_id, later_start = text.rfind("\n") + 1, "", 0
    while end:
        start = text.rfind("\n", 0, end - 1) + 1
        cells = cells_of(text[start : end - 1], layout.separator)
        if this_id := _cell(cells, layout.sentence_index):
            if later_id and this_id != later_id:
                return later_start
            later_id, later_start = this_id, start
        end = start
    return 0


def write(batch: Batch) -> str:
    """Word and tag; then the other n-best tags, and the probabilities, if there are any."""
    tags = batch.given_tags.mapped("\t{}".format)
    columns = [batch.words.array(), tags.array(f"\t{NO_TAG}")]
    if batch.nbest is not None:
        headings = [_nbest_heading([score for _, score in paths]) for paths in batch.nbest]
        columns = [before_sentences(batch, headings), *columns, _runners_up(batch)]
    if batch.probs is not None:
        texts = probabilities.as_text(batch.probs)
        columns += [objects(["", "\t"]).take(texts != ""), texts]
    return interleaved(*columns, separators(batch, "\n", "\n\n"))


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
