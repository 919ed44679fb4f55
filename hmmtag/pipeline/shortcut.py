"""The bulk job, tokens in and word/TAG out, without a new Python string for each word.

Making a million strings and looking them up costs as much as Viterbi does. Here the text stays an
array of bytes, and only its distinct words become strings. The output is the same as the general
way gives, and anything unusual is left to that way.
"""

import re

import numpy as np

from hmmtag.arrays import Array, Ints, ranges
from hmmtag.corpus.block import Block
from hmmtag.lattice.viterbi import viterbi
from hmmtag.linear.features import multipliers
from hmmtag.models.base import Model, Text

SPACE, NEWLINE = b" \n"
LEAST_BYTES = 20_000  # below this the general way is as quick
# FIRST_BYTES[n] masks the first n bytes of an eight-byte number.
FIRST_BYTES = np.array([(1 << 8 * count) - 1 for count in range(9)], np.uint64)
SLOT_BITS = 17


def tagged_tokens(model: Model, blocks: list[Block]) -> bytes | None:
    """None where the shortcut does not apply."""
    if re.search("[/ ]", "".join(model.tags)):
        return None
    if any(block.layout.format != "tokens" for block in blocks):
        return None
    text = "".join(block.text.removesuffix("\n") + "\n" for block in blocks)
    if len(text) < LEAST_BYTES or "\\" in text or "\ufeff" in text:
        return None
    data = np.frombuffer(text.encode() + b"-" * 16, np.uint8)  # padded for `_eight_bytes`
    stops = (data <= SPACE).nonzero()[0]  # one after each word
    starts, ends_line = np.append(0, stops[:-1] + 1), data[stops] == NEWLINE
    lengths = np.diff(ends_line.nonzero()[0], prepend=-1)
    if (starts == stops).any() or (data[stops[~ends_line]] != SPACE).any():
        return None  # a blank line, or some other gap than one space
    if len(stops) > 4 * model.batch_tokens:
        return None

    examples, word = _distinct(data, starts, stops - starts)
    letters, _ = ranges(starts[examples], stops[examples] + 1 - starts[examples])
    words = data[letters].tobytes().decode().replace("\n", " ").split(" ")[:-1]
    if any(map(str.isspace, words)):  # a line of no-break spaces is blank
        return None
    lattice = model.text_lattice(Text(words, word, lengths), model.pruning.cutoff)
    tags, died = viterbi(lattice, model.pruning)
    if died:
        return None
    endings = np.array([f"/{tag}{gap}" for tag in model.tags for gap in " \n"], object)
    parts = np.append(endings, np.array(words, object))
    order = np.column_stack([len(endings) + word, 2 * tags + ends_line])
    return "".join(parts.take(order.ravel()).tolist()).encode()


def _eight_bytes(data: Array, starts: Ints, sizes: Ints) -> Array:
    """Up to eight bytes from each start, as one number."""
    overlapping = np.ndarray(len(data) - 7, "<u8", data.data, strides=(1,))
    numbers: Array = overlapping[starts] & FIRST_BYTES.take(sizes, mode="clip")
    return numbers


def _distinct(data: Array, starts: Ints, sizes: Ints) -> tuple[Ints, Ints]:
    """Tokens that between them spell every word, mostly once; and each token's place among them."""
    head, tail = _eight_bytes(data, starts, sizes), _eight_bytes(data, starts + 8, sizes - 8)
    first, second = multipliers((2,))
    slot = ((head * first + tail * second) >> np.uint64(64 - SLOT_BITS)).view(np.int64)
    token, holder = np.arange(len(starts)), np.empty(1 << SLOT_BITS, np.intp)
    holder[slot] = token
    # A token that differs from the one holding its slot, or is too long to tell, stands for itself.
    twin = holder.take(slot)
    same = (head.take(twin) == head) & (tail.take(twin) == tail) & (sizes < 16)
    twin = np.where(same, twin, token)
    stands = twin == token
    return stands.nonzero()[0], (stands.cumsum() - 1).take(twin)
