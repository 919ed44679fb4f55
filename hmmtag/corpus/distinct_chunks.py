"""Split a long text at its spaces, making a string for each distinct chunk and not for each one.

The items are those of `text.split(" ")`. Equal chunks find each other in a hash table of their
first 16 bytes, which array operations fill and read. The few that it misses are listed repeatedly.
"""

import numpy as np

from hmmtag.arrays import Array, Ints
from hmmtag.categorical import Categorical
from hmmtag.linear.features import multipliers

LONG_TEXT = 20_000  # characters; below this, arrays cost more than they save
SLOT_BITS = 18
KEY_BYTES = 16
MASKS = np.array([(1 << 8 * size) - 1 for size in range(9)], np.uint64)  # keep the first bytes
MULTIPLIERS = multipliers((2,))


def chunks_of(text: str) -> Categorical[str]:
    if len(text) < LONG_TEXT:
        return Categorical.of(text.split(" "))
    padded = np.frombuffer(text.encode(errors="surrogatepass") + b" " + bytes(KEY_BYTES), np.uint8)
    stop = (padded == ord(" ")).nonzero()[0]
    start = np.append(0, stop[:-1] + 1)
    first = _first_equal(padded, start, stop - start)

    is_first = first == np.arange(len(first))
    letters = padded[:-KEY_BYTES][is_first.repeat(stop + 1 - start)]  # each with its space
    firsts = letters.tobytes().decode(errors="surrogatepass").split(" ")[:-1]
    return Categorical(firsts, (is_first.cumsum() - 1).take(first))


def _first_equal(padded: Array, start: Ints, size: Ints) -> Ints:
    """(chunks,) the first chunk with the same bytes; itself, if the table cannot tell."""
    eight_bytes = np.ndarray(len(padded) - 7, "<u8", padded.data, strides=(1,))  # from each place
    head = eight_bytes[start] & MASKS.take(size, mode="clip")
    tail = eight_bytes[start + 8] & MASKS.take(size - 8, mode="clip")
    hashes = head * MULTIPLIERS[0] + tail * MULTIPLIERS[1]
    slot = (hashes >> np.uint64(64 - SLOT_BITS)).view(np.int64)

    chunk = np.arange(len(start))
    first = np.full(1 << SLOT_BITS, len(chunk))  # (slots,) the first chunk that falls in each
    np.minimum.at(first, slot, chunk)
    other = first.take(slot)
    is_equal = (head.take(other) == head) & (tail.take(other) == tail) & (size.take(other) == size)
    return np.where(is_equal & (size <= KEY_BYTES), other, chunk)
