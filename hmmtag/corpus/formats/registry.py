"""The table of formats. A new format is a file beside this one and a row here."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from hmmtag.corpus.batch import Batch, Document
from hmmtag.corpus.block import Block, Layout, TextTable, after_last_line
from hmmtag.corpus.formats import (
    conllu,
    json_objects,
    jsonl,
    penn,
    plain,
    slash,
    trees,
    vertical,
)
from hmmtag.corpus.prose import Prose
from hmmtag.errors import quoted


class Format(NamedTuple):
    description: str
    read: Callable[[Block], Batch | Prose]
    # How much of a text is whole sentences, whatever may follow it.
    cut: Callable[[str, Layout], int] = lambda text, _: after_last_line(text)
    # The text that is open at the end of a block, in a format where a file may hold several.
    last_text: Callable[[Block], Document | None] = lambda _: None


FORMATS = {
    "conllu": Format("CoNLL-U", conllu.read, conllu.cut, conllu.last_text),
    "slash": Format("word/TAG, a sentence a line", slash.read),
    "penn": Format("Penn Treebank word/TAG", penn.read, penn.cut),
    "trees": Format("bracketed trees", trees.read, trees.cut),
    "vertical": Format("a word a line", vertical.read, vertical.cut, vertical.last_text),
    "jsonl": Format("JSON", jsonl.read, json_objects.cut),
    "text": Format("prose", plain.read_text, plain.cut_text),
    "lines": Format("a sentence a line", plain.read_lines, plain.cut_lines),
    "tokens": Format("tokens, a sentence a line", plain.read_tokens),
}
# The reader parses these itself, as it streams them, and their blocks hold the resulting prose.
DOCUMENTS = {
    "html": "HTML (markup)",
    "xml": "XML (markup)",
    "markdown": "Markdown (markdown)",
    "subtitles": "subtitles (subtitles)",
    "docx": "a Word file",
    "odt": "an OpenDocument file",
    "epub": "an EPUB book",
    "pdf": "a PDF file",
    "mail": "a message of e-mail",
    "notebook": "a notebook",
}
NAMED = [*FORMATS, "markup", "html", "markdown", "subtitles"]  # for --format
RAW = ("text", "lines")  # spans count the characters of these files
UNTAGGED = (*RAW, "tokens", "texts", "markup", *DOCUMENTS)


def read(block: Block) -> Batch | Prose:
    return block.prose or FORMATS[block.layout.format].read(block)


def _describe_table(table: TextTable, fields: Collection[str]) -> str:
    kind = "key" if table.separator is None else "column"
    has_names = table.rows_before or table.separator is None
    texts = [quoted(table.columns[at]) if has_names else table.columns[at] for at in table.texts]
    text = "a table of texts" if has_names else "a table of texts with no header"
    text += f", with the text in {kind} {' and '.join(texts)}"
    unused = sum(
        at not in (*table.texts, table.id) and name not in fields
        for at, name in enumerate(table.columns)
    )
    return text + (f"; other {kind}s, not read: {unused}" if unused else "")


def describe(layout: Layout, fields: Collection[str] = ()) -> str:
    """What was assumed, for a note. `fields` are the columns of a table that options name."""
    if layout.table:
        return _describe_table(layout.table, fields)
    if layout.format in DOCUMENTS:
        return DOCUMENTS[layout.format]

    def column(index: int) -> str:
        return quoted(layout.columns[index]) if index < len(layout.columns) else str(index + 1)

    text = FORMATS[layout.format].description
    text = text.replace("/", layout.separator or "/") if layout.format == "slash" else text
    text += f" ({layout.format})"
    width = max(layout.rows.width, len(layout.columns))
    if layout.format == "conllu":
        return f"{text}, with the tags in {layout.column}"
    if width == 1 or layout.rows.cells == "pair":
        return text
    kind = "key" if layout.format == "jsonl" else "column"
    text += f", with the words in {kind} {column(layout.word_index)}"
    if layout.tag_index is not None:
        text += f" and the tags in {kind} {column(layout.tag_index)}"
    text += "".join(f", the {name} in {kind} {column(index)}" for name, index in layout.also)
    unused = set(range(width)) - {
        layout.word_index,
        layout.tag_index,
        layout.rows.id_index,
        layout.rows.position_index,
        *dict(layout.also).values(),
    }
    return text + (f"; other {kind}s, not read: {len(unused)}" if unused else "")
