"""Untagged input: `tokens` and `lines` hold a sentence a line, and `text` is running prose."""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Batch, Document
from hmmtag.corpus.block import Block, Layout, after_last_line
from hmmtag.corpus.distinct_chunks import chunks_of
from hmmtag.corpus.line_breaks import is_surely_meant, lines_in_columns
from hmmtag.corpus.prose import Prose
from hmmtag.writing_systems import FULL_WIDTH_STOPS, SPACED_STOPS, pattern

# A run of lines longer than this is cut, to bound memory. It must exceed the characters that the
# reader adds at once, so that the place of the cut does not depend on how the input came.
LONG_RUN = 1_200_000
BLANK_LOOKING = re.compile(r"\n[^\S\n]++(?=\n)")  # a line of no-break spaces, say
# A stop after a word that is too long to be an abbreviation.
PLAIN_SENTENCE_END = rf"[{SPACED_STOPS}](?<=\p{{L}}{{6}}.)\s|[{FULL_WIDTH_STOPS}]"


def read_tokens(block: Block) -> Batch:
    """One split for the whole block, with each line end as an item of its own."""
    text = BLANK_LOOKING.sub("\n", "\n" + block.without_boms() + "\n")
    spaced = " " + text.replace("\t", " ").replace("\n", " \n ")
    # The text starts with "" and a line end, so those are the values 0 and 1.
    values, codes = chunks_of(spaced)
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


def cut_lines(text: str, layout: Layout) -> int:
    """After the last whole line with words. Blank lines stay, to show that a paragraph starts."""
    last_word = len(text[: after_last_line(text)].rstrip())
    return text.find("\n", last_word) + 1 if last_word else 0


def cut_text(text: str, layout: Layout) -> int:
    """At the last line end that is surely meant; in a very long run, after a plain sentence end."""
    if len(text) > LONG_RUN and (forced := pattern(PLAIN_SENTENCE_END).search(text, LONG_RUN)):
        run = lines_in_columns(text[: forced.end()].lstrip())
        if not any(map(is_surely_meant, run, run[1:-1])):
            return forced.end()
    end = after_last_line(text)
    for following, line in pairwise(_lines_backwards(text)):
        end -= len(following) + 1
        if line.strip() and is_surely_meant(*lines_in_columns(f"{line}\n{following}")):
            return end
    return 0


def _lines_backwards(text: str) -> Iterator[str]:
    """Those that a line end closes, from the last."""
    stop = text.rfind("\n")
    while stop >= 0:
        before = text.rfind("\n", 0, stop)
        yield text[before + 1 : stop]
        stop = before
