"""An HMM given directly as matrices of probabilities: hand-written, or learned by EM alone."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from hmmtag.arrays import Bools, Floats, Ints, ints, log, owners_of
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Batch
from hmmtag.errors import ModelError
from hmmtag.fields import Fields, require
from hmmtag.lattice.graph import EXACT, Candidates, Lattice, Scores, Transitions, matrix_lattice
from hmmtag.models.base import Allowed, Generative, TrainingData, restrict
from hmmtag.models.options import Options
from hmmtag.models.words.counts import MAX_TAGS
from hmmtag.progress import Progress
from hmmtag.spelling import find

ANY_OTHER = "<unk>"  # the symbol that stands for every symbol not listed


def no_pairs() -> Ints:
    return np.zeros((0, 2), np.intp)


@dataclass(frozen=True)
class Matrices:
    """With S states, state S is the start of the sequence."""

    states: list[str]
    symbols: list[str]
    transition: Floats  # (S + 1 + histories, S) a row for each state, then for each history
    emission: Floats  # (S + arcs, symbols) a row for each state, then for each arc
    end: Floats | None = None  # (S,) the weight of ending in each state; None for 1 everywhere
    histories: Ints = field(default_factory=no_pairs)  # (older, previous) with rows of their own
    arcs: Ints = field(default_factory=no_pairs)  # (previous, state) with rows of their own
    visible: bool = False  # a Markov chain: each state emits its own name


class MatrixHmm(Generative):
    pruning = EXACT
    batch_tokens = 100_000

    def __init__(self, matrices: Matrices) -> None:
        self.matrices, self.tags, self.symbols = matrices, matrices.states, matrices.symbols
        self._index = dict(zip(matrices.symbols, range(len(matrices.symbols))))
        self.takes_any_word = ANY_OTHER in self._index
        size, trigram = len(self.tags) + 1, len(matrices.histories) > 0
        self.options = Options("table", 3 if trigram else 2)

        # (S + 1, S + 1) the row that applies, by (older, previous) and by (previous, state)
        self.transition_row, self.emission_row = np.tile(np.arange(size), (2, size, 1))
        self.transition_row[tuple(matrices.histories.T)] = size + np.arange(len(matrices.histories))
        self.emission_row[tuple(matrices.arcs.T)] = size - 1 + np.arange(len(matrices.arcs))
        self.row_state = np.append(np.arange(size), matrices.histories[:, 1])  # of transition rows

        end = np.append(np.ones(size - 1) if matrices.end is None else matrices.end, 0)
        table = log(np.column_stack([matrices.transition, end[self.row_state]]))
        self.transitions = Transitions(1 + trigram, np.arange(size), self.transition_row, table)

    @classmethod
    def train(cls, data: TrainingData, options: Options, progress: Progress) -> Self:
        raise ModelError("a table model is written by hand or learned by EM; see `reestimate`")

    @property
    def stops_itself(self) -> bool:
        """Whether ending takes a share of each row, as a probability, or is only a weight."""
        sums = np.exp(self.transitions.table).sum(1)
        return self.matrices.end is not None and bool((sums <= 1 + 1e-6).all())

    def numbers(self, words: Sequence[str]) -> Ints:
        """Each word's symbol; -1 for a word that the model cannot emit."""
        other = self._index.get(ANY_OTHER, -1)
        found = {word: n if (n := find(self._index, word)) >= 0 else other for word in set(words)}
        return ints(map(found.__getitem__, words))

    def known(self, words: Sequence[str]) -> Bools:
        return ~np.isin(self.numbers(words), [-1, self._index.get(ANY_OTHER, -1)])

    def lattice(self, batch: Batch, cutoff: float, allowed: Allowed | None = None) -> Lattice:
        """A table model has no P(tag | word), so `cutoff` drops nothing."""
        # An entry for each distinct word, and for each set of tags that it is restricted to.
        (words, entry), lengths = batch.words, batch.lengths
        if allowed is not None:
            pairs, entry = batch.words.paired(allowed)
            words, allowed = [word for word, _ in pairs], Categorical.of(tags for _, tags in pairs)
        symbol = self.numbers(words)
        emission = log(self.matrices.emission.T[symbol] * (symbol >= 0)[:, None])  # (entries, rows)

        states = len(self.tags)
        if not len(self.matrices.arcs):
            scores = matrix_lattice(restrict(emission, allowed), self.transitions, []).scores
            return Lattice(scores, entry + 1, lengths)
        by_arc = emission[:, self.emission_row[:, :states].T]  # (entries, state, previous)
        possible = restrict(log(1.0 * (by_arc.max(2) > -np.inf)), allowed)
        offsets, tag, node, _ = matrix_lattice(possible, self.transitions, []).scores.candidates
        before = np.vstack([np.zeros(states + 1), by_arc[owners_of(np.diff(offsets[1:])), tag[1:]]])
        candidates = Candidates(offsets, tag, node, np.arange(len(tag)))
        scores = Scores(candidates, self.transitions, before, np.zeros_like(before))
        return Lattice(scores, entry + 1, lengths)

    def fields(self) -> dict[str, Any]:
        return dict(vars(self.matrices))

    @classmethod
    def restore(cls, fields: Fields) -> Self:
        states, symbols = fields.strings("states"), fields.strings("symbols")
        size = len(states)
        require(0 < size <= MAX_TAGS and symbols, "the states or symbols are faulty")
        histories, arcs = (fields.ints(name, (-1, 2), size + 1) for name in ("histories", "arcs"))
        transition = fields.floats("transition", (size + 1 + len(histories), size))
        emission = fields.floats("emission", (size + len(arcs), len(symbols)))
        end = fields.floats("end", (size,)) if "end" in fields else None
        visible = fields.value("visible", bool)
        return cls(Matrices(states, symbols, transition, emission, end, histories, arcs, visible))
