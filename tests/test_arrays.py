import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from hmmtag import arrays

ragged = st.lists(st.lists(st.integers(-3, 3), min_size=1, max_size=5), min_size=1, max_size=6)


@given(st.lists(st.tuples(st.integers(0, 50), st.integers(0, 4))))
def test_ranges(pairs):
    starts, lengths = np.array(pairs, int).reshape(-1, 2).T
    expected = [(n, owner) for owner, (a, size) in enumerate(pairs) for n in range(a, a + size)]
    assert list(zip(*arrays.ranges(starts, lengths))) == expected


@given(ragged)
def test_group_reductions_equal_plain_python(groups):
    lengths = list(map(len, groups))
    values, owner = np.array(arrays.flatten(groups), float), arrays.owners_of(lengths)
    best = arrays.group_max(values, owner, len(groups))
    assert arrays.split(values.tolist(), lengths) == groups
    assert best.tolist() == list(map(max, groups))
    first = arrays.group_first(values == best[owner], owner, len(groups))
    assert (first - arrays.offsets_of(lengths)[:-1]).tolist() == [g.index(max(g)) for g in groups]
    sums = arrays.group_logsumexp(values - 5000, owner, len(groups)) + 5000
    assert np.allclose(sums, [np.log(np.exp(group).sum()) for group in groups])
    for group, ranks in zip(groups, arrays.split(arrays.group_rank(values, owner), lengths)):
        assert [value for _, value in sorted(zip(ranks, group))] == sorted(group, reverse=True)


def test_slices_within_a_budget():
    slices = arrays.slices_within(np.array([2, 3, 9, 1, 1, 4]), 5)
    assert [(one.start, one.stop) for one in slices] == [(0, 2), (2, 3), (3, 5), (5, 6)]
