"""Split text on white space into chunks."""

from typing import NamedTuple

from hmmtag.arrays import Ints, as_ints
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Strings

OTHER_SPACES = "\t\v\f\r\x1c\x1d\x1e\x1f\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(
    map(chr, range(0x2000, 0x200B))
)
# The split below gives these two beside the chunks. They are numbered first.
NOTHING, LINE_END = 0, 1


class Chunks(NamedTuple):
    texts: Strings  # (chunks,)
    start: Ints  # (chunks,) in characters
    line: Ints  # (chunks,) how many line ends come before the chunk


def chunks_of(text: str) -> Chunks:
    for space in OTHER_SPACES:
        if space in text:
            text = text.replace(space, " ")
    values, codes = Categorical.of((" \n " + text.replace("\n", " \n ")).split(" "))
    codes = codes[2:]

    # An item takes its own length and the gap after it. A line end is such a gap, so it takes none.
    widths = as_ints([1, 0, *(len(chunk) + 1 for chunk in values[2:])]).take(codes)
    starts = widths.cumsum() - widths
    lines = (codes == LINE_END).cumsum()
    real = (codes > LINE_END).nonzero()[0]
    return Chunks(
        Categorical(values[2:], codes.take(real) - 2), starts.take(real), lines.take(real)
    )
