"""Untagged input: `tokens` and `lines` hold a sentence a line, and `text` is running prose."""

from collections.abc import Iterable, Iterator

from hmmtag.corpus.block import Block, after_last_blank, split_on_spaces
from hmmtag.corpus.sentence import Sentence
from hmmtag.segmentation.sentence_ends import sentence_spans
from hmmtag.segmentation.tokeniser import Tokeniser


def parse_tokens(block: Block) -> Iterator[Sentence]:
    for number, line in block.lines():
        if line and not line.isspace():
            yield Sentence(split_on_spaces(line), None, block.source, number)


def parse_lines(block: Block, tokeniser: Tokeniser) -> Iterator[Sentence]:
    end = -1
    spans = [(end + 1, end := end + 1 + len(line)) for line in block.text.split("\n")]
    return _tokenised(block, spans, tokeniser)


def parse_text(block: Block, tokeniser: Tokeniser) -> Iterator[Sentence]:
    return _tokenised(block, sentence_spans(block.text, tokeniser), tokeniser)


def cut_text(text: str, tokeniser: Tokeniser) -> int:
    """After the last blank line, or before the last sentence if that is known to have begun."""
    blank = after_last_blank(text)
    start = max(blank, len(text) - 20_000)
    # The tail starts and ends in white space, so that no word in it is cut.
    if start > blank:
        start = max(text.find(" ", start), text.find("\n", start), blank)
    tail = text[start : max(text.rfind(" "), text.rfind("\n"), start)]
    spans = list(sentence_spans(tail, tokeniser))
    return start + spans[-1][0] if len(spans) > (1 if start == blank else 2) else blank


def _tokenised(
    block: Block, spans: Iterable[tuple[int, int]], tokeniser: Tokeniser
) -> Iterator[Sentence]:
    line, counted = block.line, 0
    for start, stop in spans:
        if sentence := tokeniser.tokenise(block.text[start:stop], block.offset + start):
            line += block.text.count("\n", counted, start)
            sentence.source, sentence.line, counted = block.source, line, start
            yield sentence
