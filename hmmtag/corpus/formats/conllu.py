"""CoNLL-U and CoNLL-U Plus: a word a line, in TAB-separated columns."""

import re
from collections.abc import Iterable, Iterator
from itertools import compress, count, takewhile
from operator import not_

from hmmtag.corpus.batch import NO_TAG, Batch, Document, Rows
from hmmtag.corpus.block import Block, Layout, ReadOptions
from hmmtag.corpus.builder import BatchBuilder, multiword
from hmmtag.corpus.formats.names import UD_TAGS
from hmmtag.errors import InputError, OptionError, quoted

COLUMNS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
PLUS_HEADER = re.compile(r"\s*#\s*global\.columns\s*=(.*)")
TEXT_COMMENT = re.compile(r"# ?text ?=(.*)")
COMMENTS = re.compile(r"\n#.*+(?:\s*\n#.*+)*+")  # all those of one sentence
NEWDOC = re.compile(r"(?m)^# ?newdoc(?![^\W_])")
TEXT_FIELD = re.compile(r"(?m)^# ?(newdoc[ _]|meta::)([^=\n]*[^=\s]) *=(.*)")
SENTENCE_FIELD = re.compile(r"# ?(speaker|lang) ?=(.*)")
NO_SPACE = "SpaceAfter=No"
ENDS_IN_RANGE = "the sentence ends inside a range; is it cut short?"


def layout(sample: str, reading: ReadOptions, source: str) -> Layout:
    header = PLUS_HEADER.match(sample)
    columns = tuple(header[1].upper().split()) if header else COLUMNS
    column = reading.column or reading.model_column or "upos"
    if reading.reads_any_tags and not reading.column:
        has_upos = re.search(r"(?m)^[0-9]+(?:\t[^\t\n]*){2}\t[^_\t]", sample)
        has_xpos = re.search(r"(?m)^[0-9]+(?:\t[^\t\n]*){3}\t[^_\t]", sample)
        column = "xpos" if has_xpos and not has_upos and columns == COLUMNS else "upos"
    column = {"4": "upos", "5": "xpos"}.get(column, column) if columns == COLUMNS else column
    word_index = column_index(reading.word_column or "form", columns, source)
    tag_index = tag_indexes(column, columns, source)[0]
    also = tuple(
        (name, columns.index(name.upper())) for name in reading.also if name.upper() in columns
    )
    return Layout(
        "conllu",
        "\t",
        columns=columns,
        word_index=word_index,
        tag_index=tag_index,
        also=also,
        column=column,
    )


def tag_indexes(column: str, columns: tuple[str, ...], source: str) -> list[int]:
    return [column_index(name, columns, source) for name in column.split("+")]


def column_index(name: str, columns: tuple[str, ...], source: str) -> int:
    if name.isdigit() and int(name) <= len(columns):
        return int(name) - 1
    if name.upper() in columns:
        return columns.index(name.upper())
    is_usual = name.isdigit() or name.upper() in COLUMNS
    raise (InputError if is_usual else OptionError)(
        f"{source}:1: there is no column {name.upper()} among {quoted(' '.join(columns))}; "
        "choose one with --column or --word-column"
    )


def column_for(tags: Iterable[str]) -> str:
    """The column for tags that came from elsewhere."""
    return "upos" if UD_TAGS.issuperset(tags) else "xpos"


def read(block: Block) -> Batch:
    _refuse_spreadsheet_quotes(block)
    text = block.document or Document(block.source, block.layout.column)
    builder = BatchBuilder(text)
    for numbers, lines in _sentences(block):
        comments = "\n".join(takewhile(lambda line: line[0] == "#", lines))
        builder.document = text = _text_after(text, comments)
        for name, value in SENTENCE_FIELD.findall(comments):
            builder.document = builder.document.with_field(name, value.strip())
        with block.one_sentence():
            _add_sentence(builder, block, numbers, lines)
    return builder.batch()


def last_text(block: Block) -> Document:
    text = block.document or Document(block.source, block.layout.column)
    if "newdoc" in block.text or "meta::" in block.text:
        for comments in COMMENTS.findall("\n" + block.without_boms()):
            text = _text_after(text, comments)
    return text


def _text_after(text: Document, comments: str) -> Document:
    """The text that a sentence belongs to, given its comments and the text that was open."""
    if "newdoc" not in comments and "meta::" not in comments:
        return text
    text = text.next_text({}) if NEWDOC.search(comments) else text
    for kind, name, value in TEXT_FIELD.findall(comments):
        text = text.with_field("doc" if name == "id" and "newdoc" in kind else name, value.strip())
    return text


def _sentences(block: Block) -> Iterator[tuple[list[int], list[str]]]:
    """Each sentence's line numbers and lines. Comments that stand apart lead the next sentence."""
    numbers: list[int] = []
    lines: list[str] = []
    all_lines, start = (block.without_boms() + "\n").split("\n"), 0
    for blank in compress(count(), map(not_, map(str.strip, all_lines))):
        numbers += range(block.line + start, block.line + blank)
        lines += all_lines[start:blank]
        start = blank + 1
        if any(kept[0] != "#" for kept in reversed(lines)):
            yield numbers, lines
            numbers, lines = [], []
    for _ in lines:
        block.leave_out("comment lines after the last sentence")


def _add_sentence(
    builder: BatchBuilder, block: Block, numbers: list[int], lines: list[str]
) -> None:
    layout = block.layout
    width, word_at, tag_at = len(layout.columns), layout.word_index, layout.tag_index or 0
    id_at = layout.columns.index("ID") if "ID" in layout.columns else None
    feats_at = layout.columns.index("FEATS") if layout.column == "upos+feats" else None
    words: list[str] = []
    tags: list[str] = []
    word_lines: list[int] = []
    multiwords: dict[int, str] = {}
    for index, line in enumerate(lines):
        if line[0] == "#":
            continue
        cells = line.split("\t")
        if len(cells) != width or not cells[word_at]:
            raise block.error(numbers[index], _row_fault(cells, width))
        if id_at is not None and cells[id_at] != str(len(words) + 1):
            if stop := _range_end(block, numbers[index], cells[id_at], len(words)):
                if stop - len(words) >= len(lines) - index:
                    raise block.error(numbers[-1], ENDS_IN_RANGE)
                multiwords |= multiword(len(words), stop, cells[word_at])
            continue
        tag = cells[tag_at]
        if not tag or tag[0] == " " or tag[-1] == " ":
            raise block.error(numbers[index], "the tag is empty or padded; write _ for no tag")
        if feats_at is not None and tag != NO_TAG and cells[feats_at] != "_":
            tag = f"{tag}|{cells[feats_at]}"
        word_lines.append(index)
        words.append(cells[word_at])
        tags.append(tag)
    if not words:
        raise block.error(numbers[-1], "this sentence has no words; is the file cut short?")
    if max(multiwords, default=0) >= len(words):
        raise block.error(numbers[-1], ENDS_IN_RANGE)
    rows = Rows(lines, word_lines, layout.columns)
    text = written_text(lines[: word_lines[0]])
    table = [lines[index].split("\t") for index in word_lines] if layout.also else []
    layers = {name: [cells[index] or "_" for cells in table] for name, index in layout.also}
    builder.add(
        numbers[word_lines[0]],
        words,
        tags,
        multiwords=multiwords,
        rows=rows,
        text=text,
        layers=layers,
    )


def written_text(comments: Iterable[str]) -> str | None:
    """The sentence for `Batch.texts`, if its comments give it."""
    text, opening = None, ""
    for comment in comments:
        if found := TEXT_COMMENT.match(comment):
            text = found[1].strip()
        elif comment.startswith(("# newpar", "# newdoc")):
            opening = "\n"
    return opening + text if text else None


def _refuse_spreadsheet_quotes(block: Block) -> None:
    if quoted_cell := re.search(r'\t(?:""""|",")\t', block.text):
        raise block.error(
            block.line + block.text.count("\n", 0, quoted_cell.start()),
            "a spreadsheet has put this row's word in quotes; export it without quoting",
        )


def cut(text: str, layout: Layout) -> int:
    """After the last blank line that follows a word, so that comments stay with their sentence."""
    found = re.match(r"(?s:.*)^[^#\s].*\n(?:#.*\n)*+[^\S\n]*+\n", text, re.MULTILINE)
    return found.end() if found else 0


def _range_end(block: Block, number: int, row_id: str, seen: int) -> int | None:
    """The last ID of a range; None for an empty node. Any other unexpected ID is an error."""
    if re.fullmatch(r"[0-9]+\.[0-9]+", row_id):
        return None
    span = re.fullmatch(r"([0-9]{1,9})-([0-9]{1,9})", row_id)
    if span and int(span[2]) > int(span[1]) == seen + 1:
        return int(span[2])
    if re.match(r"1(-|$)", row_id) and seen:
        raise block.error(number, "IDs start again; put a blank line between sentences")
    raise block.error(
        number,
        f"expected ID {seen + 1}, found {quoted(row_id)}; "
        "look for a lost row, a stray blank line or a cell that a spreadsheet changed",
    )


def _row_fault(cells: list[str], width: int) -> str:
    if len(cells) == width:
        return "the word's column is empty; fill it or remove the row"
    return (
        f"expected {width} TAB-separated columns, found {len(cells)}; "
        "mend the row, or pass --format vertical if this is not CoNLL-U"
    )


def glued_words(rows: Rows) -> list[bool]:
    """For each word, whether no space follows it. A range says that of its last word."""
    glued = [NO_SPACE in rows.lines[index] for index in rows.word_lines]
    for line in rows.lines:
        if NO_SPACE in line and (span := re.match(r"[0-9]+-([0-9]+)\t", line)):
            glued[min(int(span[1]), len(glued)) - 1] = True
    return glued


def sentence_id(rows: Rows) -> str | None:
    found = (re.match(r"# ?sent_id ?=(.*)", line) for line in rows.lines[: rows.word_lines[0]])
    return next((one[1].strip() for one in found if one), None)
