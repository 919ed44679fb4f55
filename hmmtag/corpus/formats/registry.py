"""The table of formats. A new format is a file beside this one and a row here."""

from collections.abc import Callable
from typing import NamedTuple

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import Block, Layout, Reading, after_last_line
from hmmtag.corpus.formats import (
    columns,
    conllu,
    conllu_writer,
    jsonl,
    markup,
    penn,
    plain,
    slash,
    trees,
    vertical,
)
from hmmtag.corpus.prose import Prose


class Format(NamedTuple):
    read: Callable[[Block], Batch | Prose]
    # How much of a text is whole sentences, whatever may follow it.
    cut: Callable[[str, Layout], int] = lambda text, _: after_last_line(text)
    # What a file's first lines show, for a format that has dialects.
    layout: Callable[[str, Reading, str], Layout] | None = None


FORMATS = {
    "conllu": Format(conllu.read, conllu.cut, conllu.layout),
    "slash": Format(slash.read, layout=slash.layout),
    "penn": Format(penn.read, penn.cut),
    "trees": Format(trees.read, trees.cut),
    "vertical": Format(vertical.read, vertical.cut, columns.layout),
    "jsonl": Format(jsonl.read),
    "text": Format(plain.read_text, plain.cut_text),
    "markup": Format(markup.read, markup.cut),
    "lines": Format(plain.read_lines, plain.cut_lines),
    "tokens": Format(plain.read_tokens),
}
RAW = ("text", "markup", "lines")
UNTAGGED = (*RAW, "tokens")
WRITABLE = ("slash", "conllu", "vertical", "jsonl")


def read(block: Block) -> Batch | Prose:
    return FORMATS[block.layout.format].read(block)


class Writing(NamedTuple):
    """How the user asked for output to be written."""

    format: str
    column: str = "upos"
    dummy_tree: bool = False

    def write(self, batch: Batch) -> str:
        if not batch.size:
            return ""
        if self.format == "conllu":
            return conllu_writer.write(batch, self.column, self.dummy_tree)
        writers = {"slash": slash.write, "vertical": vertical.write, "jsonl": jsonl.write}
        return writers[self.format](batch)


def default_output(input_format: str) -> str:
    return input_format if input_format in ("conllu", "vertical") else "slash"
