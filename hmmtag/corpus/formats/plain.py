"""Untagged input: `tokens` and `lines` hold a sentence a line, and `text` is running prose."""

import re

import numpy as np

from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Batch, Document
from hmmtag.corpus.block import Block, Layout, after_last_blank
from hmmtag.corpus.prose import Prose

# A paragraph of more characters than this is cut, to bound memory. It must exceed what the reader
# adds at once, so that the place of the cut does not depend on how the input arrived.
LONG_PARAGRAPH = 1_200_000
BLANK_LINE = re.compile(r"\n[^\S\n]*+\n")
BLANK_LOOKING = re.compile(r"\n[^\S\n]++(?=\n)")  # a line of no-break spaces, say
PLAIN_SENTENCE_END = re.compile(r"(?<=[^\W\d]{6})[.!?]\s|[。！？]")


def read_tokens(block: Block) -> Batch:
    """One split for the whole block, with each line end as an item of its own."""
    text = BLANK_LOOKING.sub("\n", "\n" + block.without_boms() + "\n")
    spaced = " " + text.replace("\t", " ").replace("\n", " \n ")
    # The text starts with "" and a line end, so those are the values 0 and 1.
    values, codes = Categorical.of(spaced.split(" "))
    is_word = codes > 1
    lengths = np.diff(is_word.cumsum()[codes == 1])
    filled = lengths.nonzero()[0]
    words = Categorical(values[2:], codes[is_word] - 2)
    documents = [Document(block.source)] * len(filled)
    return Batch(words, lengths[filled], documents, block.line + filled)


def read_lines(block: Block) -> Prose:
    return read_text(block)._replace(by_line=True)


def read_text(block: Block) -> Prose:
    return Prose(block.text, Document(block.source), block.line, block.offset)


def cut_text(text: str, layout: Layout) -> int:
    """After the last blank line; in a very long paragraph, after a plain sentence end."""
    blank = BLANK_LINE.search(text)
    first_break = blank.start() if blank else len(text)
    forced = PLAIN_SENTENCE_END.search(text, LONG_PARAGRAPH, first_break)
    return forced.end() if forced else after_last_blank(text)
