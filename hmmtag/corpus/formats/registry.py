"""The table of formats. A new format is a file beside this one and a row here."""

from collections.abc import Callable
from typing import NamedTuple

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import Block, Layout, after_last_line
from hmmtag.corpus.formats import (
    conllu,
    json_objects,
    jsonl,
    markup,
    penn,
    plain,
    slash,
    texts,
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


FORMATS = {
    "conllu": Format("CoNLL-U", conllu.read, conllu.cut),
    "slash": Format("word/TAG, a sentence a line", slash.read),
    "penn": Format("Penn Treebank word/TAG", penn.read, penn.cut),
    "trees": Format("bracketed trees", trees.read, trees.cut),
    "vertical": Format("a word a line", vertical.read, vertical.cut),
    "jsonl": Format("JSON", jsonl.read, json_objects.cut),
    "text": Format("prose", plain.read_text, plain.cut_text),
    "markup": Format("HTML or XML", markup.read, markup.cut),
    "lines": Format("a sentence a line", plain.read_lines, plain.cut_lines),
    "tokens": Format("tokens, a sentence a line", plain.read_tokens),
    "texts": Format("a table of texts", texts.read, texts.cut),
}
NAMED = [name for name in FORMATS if name != "texts"]  # --text-column asks for that one
RAW = ("text", "markup", "lines")  # spans count the characters of these files
UNTAGGED = (*RAW, "tokens", "texts")


def read(block: Block) -> Batch | Prose:
    return FORMATS[block.layout.format].read(block)


def described(layout: Layout) -> str:
    """What was assumed, for a note."""

    def column(index: int) -> str:
        return quoted(layout.columns[index]) if index < len(layout.columns) else str(index + 1)

    text = FORMATS[layout.format].description
    text = text.replace("/", layout.separator or "/") if layout.format == "slash" else text
    text += "" if layout.format == "texts" else f" ({layout.format})"
    width = max(layout.width, len(layout.columns))
    if layout.format == "conllu":
        return f"{text}, with the tags in {layout.column}"
    if width == 1 or layout.cells == "pair":
        return text
    kind = (
        "key"
        if layout.format == "jsonl" or (layout.format == "texts" and not layout.separator)
        else "column"
    )
    content = "text" if layout.format == "texts" else "words"
    text += f", with the {content} in {kind} {column(layout.word_index)}"
    if layout.tag_index is not None:
        text += f" and the tags in {kind} {column(layout.tag_index)}"
    text += "".join(f", the {name} in {kind} {column(index)}" for name, index in layout.also)
    unused = set(range(width)) - {
        layout.word_index,
        layout.tag_index,
        layout.id_index,
        *dict(layout.also).values(),
    }
    return text + (f"; other {kind}s, not read: {len(unused)}" if unused else "")
