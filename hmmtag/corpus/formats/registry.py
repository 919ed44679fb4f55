"""The table of formats. A new format is a file beside this one and a row here."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from hmmtag.corpus.block import Block, Layout, Reading, after_last_line
from hmmtag.corpus.formats import columns, conllu, jsonl, penn, plain, slash, trees, vertical
from hmmtag.corpus.sentence import Sentence, check_length
from hmmtag.segmentation.tokeniser import Tokeniser


class Format(NamedTuple):
    parse: Callable[[Block, Tokeniser], Iterator[Sentence]]
    # How much of a text is whole sentences, whatever may follow it.
    cut: Callable[[str, Layout, Tokeniser], int] = lambda text, *_: after_last_line(text)
    # What a file's first lines show, for a format that has dialects.
    layout: Callable[[str, Reading, str], Layout] | None = None


FORMATS = {
    "conllu": Format(
        lambda block, _: conllu.parse(block), lambda text, *_: conllu.cut(text), conllu.layout
    ),
    "slash": Format(lambda block, _: slash.parse(block), layout=slash.layout),
    "penn": Format(lambda block, _: penn.parse(block), lambda text, *_: penn.cut(text)),
    "trees": Format(lambda block, _: trees.parse(block), lambda text, *_: trees.cut(text)),
    "vertical": Format(
        lambda block, _: vertical.parse(block),
        lambda text, layout, _: vertical.cut(text, layout),
        columns.layout,
    ),
    "jsonl": Format(lambda block, _: jsonl.parse(block)),
    "text": Format(plain.parse_text, lambda text, _, tokeniser: plain.cut_text(text, tokeniser)),
    "lines": Format(plain.parse_lines),
    "tokens": Format(lambda block, _: plain.parse_tokens(block)),
}
RAW = ("text", "lines")
UNTAGGED = (*RAW, "tokens")
WRITABLE = ("slash", "conllu", "vertical", "jsonl")


def parse(block: Block, tokeniser: Tokeniser) -> Iterator[Sentence]:
    return map(check_length, FORMATS[block.layout.format].parse(block, tokeniser))


class Writing(NamedTuple):
    format: str
    column: str = "upos"
    dummy_tree: bool = False

    def write(self, sentences: list[Sentence]) -> str:
        if self.format == "conllu":
            return "".join(
                conllu.write(one, one.column or self.column, self.dummy_tree) for one in sentences
            )
        if self.format == "slash":
            return slash.write(sentences)
        return "".join(map(vertical.write if self.format == "vertical" else jsonl.write, sentences))


def default_output(input_format: str) -> str:
    return input_format if input_format in ("conllu", "vertical") else "slash"


class Numbering:
    """Gives new CoNLL-U sentences their IDs, once their text is in its final order."""

    def __init__(self) -> None:
        self.count = 0

    def __call__(self, text: bytes) -> bytes:
        first, *parts = text.split(conllu.NEXT_ID.encode())
        numbered = [b"%d%b" % (number, part) for number, part in enumerate(parts, self.count + 1)]
        self.count += len(parts)
        return b"".join([first, *numbered])
