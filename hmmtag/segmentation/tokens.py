"""A text's tokens in one run, before it is known where the sentences end."""

from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Array, Bools, Ints
from hmmtag.categorical import MISSING, Categorical
from hmmtag.corpus.batch import Batch, Document, Strings
from hmmtag.corpus.distinct_chunks import chunks_of
from hmmtag.segmentation.chunks import ChunkTable
from hmmtag.writing_systems import pattern

# The kinds of gap between two tokens. A break is a line end that no sentence runs across.
GLUED, SPACE, BREAK = b"+ \n"

OTHER_SPACES = "\t\v\f\r\x1c\x1d\x1e\x1f\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(
    map(chr, range(0x2000, 0x200B))
)
ZERO_WIDTH = "\u200b\u200e\u200f\u2060\ufeff"
WITHOUT_ZERO_WIDTH = dict.fromkeys(map(ord, ZERO_WIDTH))
ZERO_WIDTH_AT_EDGE = rf"[{ZERO_WIDTH}](?:(?<!\p{{L}}.)(?<!\w.)|(?!\p{{L}}|\w))"


class Tokens(NamedTuple):
    words: Strings  # (tokens,) like all the rest
    start: Ints  # in characters
    stop: Ints
    line: Ints  # how many line ends come before the token
    gap: Array  # after the token: GLUED, SPACE or BREAK
    classes: Array  # as `sentence_rules` names them
    is_given: Bools | None = None  # the user or the source has said that this is one token

    def may_continue(self) -> Bools:
        """(tokens,) whether each may be joined to the token before it."""
        if self.is_given is None:
            return np.ones(len(self.gap), bool)
        is_bound: Bools = self.is_given | np.append(False, self.is_given[:-1])
        return ~is_bound


def tokens_of(text: str, table: ChunkTable, wrapped: Bools | None) -> Tokens:
    """`wrapped` says which line ends are no breaks."""
    cut = table(chunks_of(_plain_spaces(text).replace("\n", " \n ")))
    # Tokens and single spaces fill the text, but for the two spaces put round each line end.
    stop = cut.width.cumsum() + (cut.chunk - cut.line)

    gap = np.empty(len(stop), np.uint8)
    gap[:-1] = np.where(cut.chunk[1:] == cut.chunk[:-1], GLUED, SPACE)
    gap[-1:] = BREAK
    if "\n" in text:
        run = cut.line if wrapped is None else np.append(0, (~wrapped).cumsum()).take(cut.line)
        gap[:-1][run[1:] > run[:-1]] = BREAK
    return Tokens(cut.words, stop - cut.width, stop, cut.line, gap, cut.classes)


def _plain_spaces(text: str) -> str:
    """Of the same length. A zero-width character counts as a space, except inside a word."""
    if text.isprintable():
        return text
    for space in OTHER_SPACES:
        if space in text:
            text = text.replace(space, " ")
    has_zero_width = any(character in text for character in ZERO_WIDTH)
    return pattern(ZERO_WIDTH_AT_EDGE).sub(" ", text) if has_zero_width else text


def join_tokens(tokens: Tokens, continues: Bools, text: str, space: str = " ") -> Tokens:
    """Make each token that `continues` a word part of that word, with `space` for any gap."""
    first = (~(continues & tokens.may_continue())).nonzero()[0]
    last = np.append(first[1:], len(continues)) - 1
    start, stop = tokens.start.take(first), tokens.stop.take(last)
    longer = (last > first).nonzero()[0]
    spans = zip(start.take(longer).tolist(), stop.take(longer).tolist())
    longer_words = (space.join(text[begin:end].split()) for begin, end in spans)
    words = tokens.words.take(first).with_items(longer, Categorical.of(longer_words))
    line, classes = tokens.line.take(first), tokens.classes.take(first)
    is_given = None if tokens.is_given is None else tokens.is_given.take(first)
    return Tokens(words, start, stop, line, tokens.gap.take(last), classes, is_given)


def neighbours_of(
    words: Strings, gap: Array, places: Ints, offsets: tuple[int, ...]
) -> list[tuple[str, ...]]:
    """For each of the places, the tokens at these offsets from it; empty beyond a BREAK."""
    run = np.append(0, (gap == BREAK).cumsum())  # the last item is for a place outside the text
    others = np.clip(places[:, None] + offsets, -1, len(gap))
    is_inside = run.take(others) == run.take(places)[:, None]
    codes = np.where(is_inside, words.codes.take(others, mode="clip"), MISSING)
    values = [*words.values, ""]
    return [tuple(map(values.__getitem__, row)) for row in codes.tolist()]


def as_batch(tokens: Tokens) -> Batch:
    """For a model to tag, with a sentence before each BREAK."""
    lengths = np.diff((tokens.gap == BREAK).nonzero()[0], prepend=-1)
    return Batch(tokens.words, lengths, [Document()] * len(lengths), np.zeros_like(lengths))


def visible_part(text: str) -> str:
    """What tokens must cover: all but white space and zero-width characters."""
    return "".join(text.translate(WITHOUT_ZERO_WIDTH).split())
