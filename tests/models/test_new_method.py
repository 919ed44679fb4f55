"""Follow "Adding a method" in docs/architecture.md, with a method that goes by last letters."""

import sys
import types

import numpy as np
import pytest
from support import tagged

import hmmtag
from hmmtag.lattice.graph import Transitions, matrix_lattice
from hmmtag.models import options
from hmmtag.models.base import Model, restrict
from hmmtag.models.words.dictionary import TagDictionary


class LastLetter(Model):
    def __init__(self, counts, options, table):
        self.counts, self.options, self.tags, self.table = counts, options, counts.tags, table
        self.dictionary = self.full_dictionary = TagDictionary.of(counts)
        self.transitions = Transitions.first_order(self.penalty)

    @classmethod
    def train(cls, data, options, progress):
        counts, table = data.counts_with_base, np.ones((128, len(data.counts_with_base.tags)))
        np.add.at(table, (last_letters(counts.words)[counts.word], counts.tag), counts.weight)
        return cls(counts, options, table)

    def lattice(self, batch, cutoff, allowed=None):
        node = np.log(self.table[last_letters(batch.words.tolist())])
        return matrix_lattice(restrict(node, allowed), self.transitions, batch.lengths, cutoff)

    def fields(self):
        return {"table": self.table}

    @classmethod
    def restore(cls, fields, counts, options, lexicon):
        return cls(counts, options, fields.floats("table", (128, len(counts.tags))))


def last_letters(words):
    return np.array([ord(word[-1]) % 128 for word in words])


@pytest.fixture(autouse=True)
def with_its_row(monkeypatch):
    monkeypatch.setitem(sys.modules, "toy", types.SimpleNamespace(LastLetter=LastLetter))
    monkeypatch.setitem(options.METHODS, "last-letter", "toy.LastLetter")


def test_a_new_method_trains_itself_and_is_saved():
    corpus = tagged("cats/NOUN ran/VERB\ndogs/NOUN won/VERB\nhas/VERB")
    hmmtag.train(corpus, method="last-letter").save("model")
    tagger = hmmtag.load("model")
    # The baseline would call "has" a verb.
    assert tagger.tag(["has", "spun"]) == [("has", "NOUN"), ("spun", "VERB")]
    assert tagger.nbest(["has"], 2)[1][0] == ["VERB"]
    assert hmmtag.train(tagged("is/VERB was/VERB"), update=tagger).tag(["cats"])[0][1] == "VERB"
