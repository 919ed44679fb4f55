import pytest
from support import TEST, TRAIN, needs_corpora, treebank, words_of

import hmmtag
from hmmtag.textbook.tnt import TnT

EWT = pytest.param(
    *(treebank("en_ewt", part) for part in ("train", "test")),
    0.003,
    marks=[needs_corpora, pytest.mark.heavy],
)


@pytest.mark.parametrize(("train", "test", "within"), [(TRAIN, TEST, 0.03), EWT])
def test_the_plain_tnt_is_as_accurate_as_the_fast_one(train, test, within):
    corpus, gold = list(hmmtag.read_corpus(train)), list(hmmtag.read_corpus(test))
    found = map(TnT(corpus).tag, words_of(gold))
    right = [a == b for ours, theirs in zip(found, gold) for a, b in zip(ours, theirs, strict=True)]
    fast = hmmtag.evaluate(hmmtag.train(corpus, method="tnt"), gold).accuracy
    assert sum(right) / len(right) == pytest.approx(fast, abs=within)
