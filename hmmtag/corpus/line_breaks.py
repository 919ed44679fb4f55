"""Tell hard wraps, which a sentence runs across, from line ends that the writer meant.

Some line ends are meant whatever stands around them. Those divide a text into runs of lines, and
each run is judged alone, so a reader that cuts the text only there changes nothing.
"""

import re
from itertools import pairwise

import numpy as np

from hmmtag.arrays import Bools, code_points
from hmmtag.writing_systems import (
    CHINESE_AND_JAPANESE,
    STOPS,
    is_chinese_or_japanese,
    is_letters,
    is_unspaced,
    pattern,
)

# Widths at which text is wrapped, in columns. At a usual one, two lines are evidence enough.
MIN_WIDTH, USUAL_WIDTH, MAX_WIDTH = 30, 60, 200
FULL = 0.85  # a line with this share of the width counts as full, since in a PDF lines vary so much
# How an item of a list, a heading, a speaker's turn or a row of a table starts.
BULLET, ITEM_NUMBER, ITEM_LETTER = r"[-*+•‣◦▪●·–]", r"\(?[0-9]{1,2}[.)]", r"\(?[a-z]\)"
HEADING, SPEAKER, TABLE_ROW = r"\#++", r"[A-Z]{2,}+:", r"[^\t]{1,40}+\t++\S"
MARKER = re.compile(
    rf"\s*+(?:(?:{BULLET}|{ITEM_NUMBER}|{ITEM_LETTER}|{HEADING}|{SPEAKER})\s|{TABLE_ROW})"
)
UNFINISHED = re.compile(r"(?:,| [a-z]{1,3})$")  # a line that ends so is seldom a heading
HYPHENS = ("-", "\u2010", "\u00ad")
CLOSING_MARKS = (*STOPS, *'…:"”’)」』）')


def wrapped_lines(text: str) -> Bools:
    """(line ends,) whether each is a hard wrap."""
    lines = lines_in_columns(text)
    wrapped = ~np.array(list(map(is_surely_meant, lines, lines[1:])), bool)
    runs = np.diff(wrapped, prepend=False, append=False).nonzero()[0].reshape(-1, 2)
    for first, last in runs.tolist():
        wrapped[first:last] = _wraps_in(lines[first : last + 1])
    return wrapped


def lines_in_columns(text: str) -> list[str]:
    """The lines with each character of Chinese or Japanese doubled, so that lengths are widths."""
    if not text.isascii() and _has_wide(text):
        text = pattern(r"\p{CJ}+").sub(lambda run: 2 * run[0], text)
    return list(map(str.rstrip, text.split("\n")))


def _has_wide(text: str) -> bool:
    """On a long text, arrays tell this many times faster than a pattern does."""
    codes = code_points(text)
    high = codes[codes >= ord(CHINESE_AND_JAPANESE[0][0])]
    return any(
        ((ord(first) <= high) & (high <= ord(last))).any() for first, last in CHINESE_AND_JAPANESE
    )


def is_surely_meant(line: str, following: str) -> bool:
    """Whether the end of `line` is no wrap. Both are as `lines_in_columns` gives them."""
    if line.endswith(HYPHENS) and following and _is_hyphenated(line, following):
        return False
    if not (0 < len(line) <= MAX_WIDTH and 0 < len(following) <= MAX_WIDTH):
        return True
    if len(line) < MIN_WIDTH and _width_needed(line, following) < MIN_WIDTH:
        return True
    starts_with_word = following[:2].isalpha() and following[1:2].islower()
    may_have_marker = not starts_with_word or "\t" in following
    if may_have_marker and MARKER.match(following):
        # A dash or a number may also just happen to come first.
        return len(line) < USUAL_WIDTH or line.endswith(CLOSING_MARKS) or bool(MARKER.match(line))
    return line[0] == "#"


def _wraps_in(run: list[str]) -> list[bool]:
    """For each line but the last, whether it ends in a wrap."""
    # One long address does not set the width, nor do a few stray lines among many.
    lengths = sorted(len(line) for line in run if " " in line) or sorted(map(len, run))
    width = lengths[-1 - len(lengths) // 10]
    pairs = list(pairwise(run))
    least = FULL * width
    full = [
        len(line) > least or _width_needed(line, after) > least or _is_hyphenated(line, after)
        for line, after in pairs
    ]
    goes_on = [after.lstrip()[0].islower() for _, after in pairs]

    # A short line that ends like a sentence may just be the last of its paragraph, so it is no
    # evidence against wrapping.
    has_evidence = width >= USUAL_WIDTH or sum(full) > 2 or _reads_as_one(run, goes_on, width)
    unstopped = [is_full for is_full, line in zip(full, run) if not line.endswith(CLOSING_MARKS)]
    if width >= MIN_WIDTH and has_evidence and sum(unstopped) >= 0.7 * len(unstopped):
        return [
            is_full or (is_lower and not line.endswith(CLOSING_MARKS))
            for is_full, is_lower, line in zip(full, goes_on, run)
        ]
    return [_is_hyphenated(line, after) for line, after in pairs]


def _reads_as_one(run: list[str], goes_on: list[bool], width: int) -> bool:
    """Whether the case and punctuation of a few narrow lines suggest that sentences cross them."""
    if not run[-1].endswith(CLOSING_MARKS):
        return any(goes_on) and not run[0].lstrip()[0].islower()
    if any(goes_on) or any(map(UNFINISHED.search, run[:-1])):
        return True
    # The next line may start with a name, or have no letter case. One line that is full and has no
    # stop may be a heading, but two are not, and nor is one that long in Chinese or Japanese.
    unfinished = [
        line
        for line, after in pairwise(run)
        if _width_needed(line, after) > width and not line.endswith(CLOSING_MARKS)
    ]
    return len(unfinished) > 1 or any(is_chinese_or_japanese(line[-1]) for line in unfinished)


def _width_needed(line: str, following: str) -> int:
    """How wide the text would have to be for the next word to have fitted on the line."""
    word = "".join(following.split(maxsplit=1)[:1])
    may_wrap_anywhere = is_unspaced(word[:1])
    return len(line) + 1 + (1 if may_wrap_anywhere else len(word))


def _is_hyphenated(line: str, following: str) -> bool:
    return line.endswith(HYPHENS) and is_letters(line[-2:-1]) and following.lstrip()[0].islower()
