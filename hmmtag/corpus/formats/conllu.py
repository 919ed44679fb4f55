"""CoNLL-U and CoNLL-U Plus: a word a line, in TAB-separated columns."""

import re
from collections.abc import Iterator

from hmmtag.corpus.block import Block, Layout, Reading
from hmmtag.corpus.sentence import NO_TAG, Multiword, Rows, Sentence
from hmmtag.errors import InputError, quoted

COLUMNS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
UD_TAGS = frozenset(
    "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X".split()  # noqa: SIM905
)
PLUS_HEADER = re.compile(r"\s*#\s*global\.columns\s*=(.*)")
# Stands for a sentence's number until the output is in order. Input never holds it.
NEXT_ID = "\0"


def layout(sample: str, reading: Reading, source: str) -> Layout:
    header = PLUS_HEADER.match(sample)
    columns = tuple(header[1].upper().split()) if header else COLUMNS
    column = reading.column or reading.model_column or "upos"
    column = {"4": "upos", "5": "xpos"}.get(column, column) if columns == COLUMNS else column
    word_index = _index(str(reading.word_column or "form"), columns, source)
    tag_index = tag_indexes(column, columns, source)[0]
    return Layout("conllu", "\t", column, columns, word_index, tag_index)


def tag_indexes(column: str, columns: tuple[str, ...], source: str) -> list[int]:
    return [_index(name, columns, source) for name in column.split("+")]


def _index(name: str, columns: tuple[str, ...], source: str) -> int:
    if name.isdigit() and int(name) <= len(columns):
        return int(name) - 1
    if name.upper() in columns:
        return columns.index(name.upper())
    raise InputError(
        f"{source}:1: there is no column {name.upper()} among {quoted(' '.join(columns))}; "
        "choose one with --column or --word-column"
    )


def parse(block: Block) -> Iterator[Sentence]:
    _refuse_spreadsheet_quotes(block)
    layout = block.layout
    width, word_at, tag_at = len(layout.columns), layout.word_index, layout.tag_index
    id_at = layout.columns.index("ID") if "ID" in layout.columns else None
    feats_at = layout.columns.index("FEATS") if layout.column == "upos+feats" else None
    sentence = Sentence([], source=block.source)
    words = sentence.words
    lines: list[str] = []
    word_lines: list[int] = []
    tags: list[str | None] = []

    for number, line in block.lines():
        cells = line.split("\t")
        if len(cells) == width and line[0] != "#" and cells[word_at]:
            if id_at is None or cells[id_at] == str(len(words) + 1):
                tag = cells[tag_at]
                if not tag or tag[0] == " " or tag[-1] == " ":
                    raise block.error(number, "the tag is empty or padded; write _ for no tag")
                if feats_at is not None and tag != NO_TAG and cells[feats_at] != "_":
                    tag = f"{tag}|{cells[feats_at]}"
                word_lines.append(len(lines))
                words.append(cells[word_at])
                tags.append(None if tag == NO_TAG else tag)
            elif multiword := _other_row(block, number, cells[id_at], cells[word_at], len(words)):
                sentence.multiwords = sentence.multiwords or []
                sentence.multiwords.append(multiword)
            lines.append(line)
        elif line[:1] == "#":
            lines.append(line)
        elif line.strip():
            raise block.error(number, _row_fault(cells, width))
        elif words:
            if sentence.multiwords and sentence.multiwords[-1].stop > len(words):
                raise block.error(number - 1, "the sentence ends inside a range; is it cut short?")
            sentence.line, sentence.column = number - len(lines) + word_lines[0], layout.column
            sentence.tags, sentence.rows = tags, Rows(lines, word_lines, layout.columns)
            yield sentence
            sentence = Sentence([], source=block.source)
            words, tags, lines, word_lines = sentence.words, [], [], []
        elif any(kept[0] != "#" for kept in lines):
            raise block.error(number - 1, "this sentence has no words; is the file cut short?")
        # Comments that stand apart stay in `lines`, and lead the next sentence.


def _refuse_spreadsheet_quotes(block: Block) -> None:
    if quoted_cell := re.search(r'\t(?:""""|",")\t', block.text):
        raise block.error(
            block.line + block.text.count("\n", 0, quoted_cell.start()),
            "a spreadsheet has put this row's word in quotes; export it without quoting",
        )


def cut(text: str) -> int:
    """After the last blank line that follows a word, so that comments stay with their sentence."""
    found = re.match(r"(?s:.*)^[^#\s].*\n(?:#.*\n)*+[^\S\n]*+\n", text, re.MULTILINE)
    return found.end() if found else 0


def _other_row(block: Block, number: int, row_id: str, form: str, seen: int) -> Multiword | None:
    """A range or an empty node; any other unexpected ID is an error."""
    if re.fullmatch(r"[0-9]+\.[0-9]+", row_id):
        return None
    span = re.fullmatch(r"([0-9]{1,9})-([0-9]{1,9})", row_id)
    if span and int(span[2]) > int(span[1]) == seen + 1:
        return Multiword(seen, int(span[2]), form)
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


def write(sentence: Sentence, column: str, dummy_tree: bool) -> str:
    """The sentence's own lines, or new ones, with the tags in `column`."""
    lines, word_lines, columns = sentence.rows or _new_rows(sentence)
    lines = lines.copy()
    tag_at, *feats_at = tag_indexes(column, columns, sentence.source)
    extras = sentence.probs or dummy_tree
    for word, (index, tag) in enumerate(zip(word_lines, sentence.printed_tags())):
        cells = lines[index].split("\t")
        if feats_at:
            tag, _, feats = tag.partition("|")
            cells[feats_at[0]] = feats or "_"
        cells[tag_at] = tag
        if extras:
            _add_extras(cells, columns, sentence, word, dummy_tree)
        lines[index] = "\t".join(cells)
    if sentence.nbest:
        at = next(index for index, line in enumerate(lines) if line[0] != "#")
        lines[at:at] = (
            f"# nbest_{rank} = {log_prob:.4f} {' '.join(tags)}"
            for rank, (tags, log_prob) in enumerate(sentence.nbest, 1)
        )
    return "\n".join(lines) + "\n\n"


def _add_extras(
    cells: list[str], columns: tuple[str, ...], sentence: Sentence, word: int, dummy_tree: bool
) -> None:
    if sentence.probs:
        at = _index("misc", columns, sentence.source)
        kept = [item for item in cells[at].split("|") if not re.match(r"_$|Probs=", item)]
        cells[at] = "|".join([*kept, "Probs=" + sentence.probs[word].replace("|", "%7C")])
    if dummy_tree:
        head, relation = tag_indexes("head+deprel", columns, sentence.source)
        if cells[head] == "_":  # a real tree stays
            cells[head], cells[relation] = ("1", "dep") if word else ("0", "root")


def _new_rows(sentence: Sentence) -> Rows:
    words, spans = sentence.words, sentence.spans
    lines = [
        f"# sent_id = {NEXT_ID}",
        "# text = " + " ".join((sentence.text or " ".join(words)).split()),
    ]
    multiwords = {multiword.start: multiword for multiword in sentence.multiwords or ()}
    word_lines, inside_until = [], 0

    def row(row_id: str, form: str, stop: int | None) -> str:
        glued = spans and stop and stop < len(words) and spans[stop - 1][1] == spans[stop][0]
        return f"{row_id}\t{form}" + "\t_" * 7 + ("\tSpaceAfter=No" if glued else "\t_")

    for index, word in enumerate(words):
        if multiword := multiwords.get(index):
            inside_until = multiword.stop
            lines.append(row(f"{index + 1}-{inside_until}", multiword.form, inside_until))
        word_lines.append(len(lines))
        lines.append(row(str(index + 1), word, None if index < inside_until else index + 1))
    return Rows(lines, word_lines, COLUMNS)
