"""From tables to a lattice. The factors may each see one word more than the textbook's do:

P(words, tags) = Π P(tag | two tags before, word before) · P(word | tag before, tag)
"""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from hmmtag.arrays import Floats, Ints, log, softmax
from hmmtag.lattice.graph import Candidates, Scores
from hmmtag.models.base import Generative
from hmmtag.models.hmm.context import Shapes, normalisers
from hmmtag.models.hmm.states import States
from hmmtag.models.hmm.tables import Tables
from hmmtag.models.lookup.model import LookupModel
from hmmtag.models.words.emissions import add_openers
from hmmtag.models.words.guessers import Guesser
from hmmtag.spelling import find


class Hmm(LookupModel, Generative):
    def __init__(self, tables: Tables, states: States, guesser: Guesser) -> None:
        super().__init__(
            tables.dictionary,
            tables.emissions,
            tables.emission_context,
            tables.state_of_context,
            tables.state_mass,
        )
        self.tables, self.states, self.guesser = tables, states, guesser
        self.transitions, self.symbols = tables.transitions, tables.dictionary.words
        self.capital_share = tables.capital_share
        self.valid_pairs = tables.rules.allowed if tables.rules else None
        self._shapes = Shapes(tables.endings)

    def scores(self, candidates: Candidates) -> Scores:
        tables, tag_of = self.tables, self.states.tag_or_boundary
        return Scores(
            candidates, tables.transitions, tables.before, tables.after, tag_of_state=tag_of
        )

    def guess(self, words: list[str]) -> Floats:
        if self.tables.rules is None:
            return self.guesser(words)
        mass = softmax(self.guesser(words).astype(float))
        add_openers(mass, self.tables.rules)
        return log(mass)

    def unknown_contexts(self, words: list[str], word: Ints, tag: Ints) -> Ints:
        shape, state = self._shapes(words).take(word), self.states.of(words, word, tag)
        return 1 + shape * len(self.states.names) + state

    def log_normaliser(self, context: Ints, group: Ints | int) -> Floats:
        normaliser: Floats = self._log_normalisers[context, group]
        return normaliser

    @cached_property
    def _log_normalisers(self) -> Floats:
        """(contexts, groups) It is large, and no search needs it, so it is not among the tables."""
        after, logs = self.tables.after, np.zeros(self.tables.after.shape, np.float32)
        if after.any():  # in the textbook HMM, the transitions sum to 1 as they are
            for rows, sums in normalisers(np.exp(after), self.transitions, self.state_of_context):
                logs[rows] = np.log(sums)
        return logs

    def word_costs(self, words: Sequence[str]) -> list[float]:
        """An unknown word's mass is unknown count * P(its spelling) * P(tag | its spelling)."""
        characters, unseen = self._character_costs
        index = self.full_dictionary.index
        unknown = [word for word in dict.fromkeys(words) if find(index, word) < 0]
        costs = {}
        if unknown:
            totals = np.logaddexp.reduce(self.guess(unknown), 1, float)
            totals -= math.log(self.tables.unknown_mass.sum())
            for word, total in zip(unknown, totals.tolist()):
                costs[word] = total + sum(characters.get(one, unseen) for one in word + "\n")
        return [costs.get(word, 0.0) for word in words]

    @cached_property
    def _character_costs(self) -> tuple[dict[str, float], float]:
        """A unigram model of the vocabulary's characters, with a line end closing each word."""
        seen = Counter("\n".join(self.symbols) + "\n")
        total = seen.total() + len(seen)  # Witten-Bell: the rest is shared by all of Unicode
        costs = {character: math.log(total / count) for character, count in seen.items()}
        return costs, math.log(total / len(seen) * (0x110000 - len(seen)))
