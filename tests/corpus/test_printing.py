import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from hmmtag.categorical import Categorical
from hmmtag.corpus.writers.printing import interleave

CELLS = st.lists(st.none() | st.text(max_size=2), min_size=9, max_size=9)


@given(CELLS, st.lists(st.text(max_size=2) | CELLS, max_size=7))
def test_columns_are_printed_row_by_row_however_they_are_joined(first, others):
    columns = [one if isinstance(one, str) else Categorical.of(one) for one in [first, *others]]
    numbers = np.array(list("123456789"), object)
    rows = zip(*([one] * 9 if isinstance(one, str) else one for one in [first, *others]), numbers)
    expected = "".join("_" if cell is None else cell for row in rows for cell in row)
    assert interleave(*columns, numbers) == expected
