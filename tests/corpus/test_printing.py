import numpy as np
import pytest

from hmmtag.categorical import Categorical
from hmmtag.corpus.writers.printing import LONGEST_PIECE, PIECES_AT_ONCE, join_pieces


@pytest.mark.parametrize("odd", ["x", "", "y" * (LONGEST_PIECE + 1)], ids=len)
def test_joining_pieces_equals_a_plain_join(odd):
    values = ["a", "naïve", "語", "/NOUN\n", "😀", odd]
    codes = np.random.default_rng(0).integers(len(values), size=2 * PIECES_AT_ONCE + 1)
    expected = "".join(values[code] for code in codes).encode()
    assert join_pieces(Categorical(values, codes)) == expected
