from hypothesis import given
from hypothesis import strategies as st
from support import batch_of

from hmmtag.cache import BoundedCache
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Batch
from hmmtag.corpus.builder import sentences_of

words, tags = st.sampled_from("abcde"), st.sampled_from(["X", "Y", None])
corpora = st.lists(st.lists(st.tuples(words, tags), min_size=1, max_size=4), min_size=1)


def pairs_of(batch):
    return [list(zip(one.words, one.tags)) for one in sentences_of(batch)]


@given(corpora, st.integers(1, 9), st.randoms())
def test_a_batch_behaves_as_a_list_of_sentences(corpus, tokens, random):
    batch = batch_of(corpus)
    assert pairs_of(Batch.joined(list(batch.parts(tokens)))) == corpus
    chosen = random.choices(range(len(corpus)), k=3)
    selected = batch.select(chosen)
    assert pairs_of(selected) == [corpus[index] for index in chosen]
    assert sorted(selected.words.values) == sorted(set(selected.words.tolist()))
    assert selected.lines.tolist() == [index + 1 for index in chosen]


@given(st.lists(st.tuples(words, tags)))
def test_a_categorical_behaves_as_a_list(pairs):
    first, second = (Categorical.of(pair[side] for pair in pairs) for side in (0, 1))
    assert first.paired(second).tolist() == pairs
    assert first.overridden(second).tolist() == [b or a for a, b in pairs]
    assert second.mapped({"X": "x"}.get).tolist() == [{"X": "x"}.get(b) for _, b in pairs]


def test_the_cache_is_bounded(monkeypatch):
    monkeypatch.setattr("hmmtag.cache.MAX_KEYS", 10)
    cache = BoundedCache(len)
    assert [cache["x" * n] for n in range(95)] == list(range(95)) and len(cache) <= 10
    assert cache["y" * 5_000_000] == 5_000_000 and len(cache) == 1
