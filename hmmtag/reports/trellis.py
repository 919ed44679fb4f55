"""Viterbi's working for one sentence, as cells that a person can follow."""

import math
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import group_max, split
from hmmtag.corpus.batch import Batch
from hmmtag.errors import InputError
from hmmtag.lattice.forward_backward import posteriors
from hmmtag.lattice.graph import EXACT, Lattice, Pruning, for_sums
from hmmtag.lattice.pieces import columns_of, cut
from hmmtag.lattice.sweep import start_states, sweep
from hmmtag.lattice.viterbi import back_pointers
from hmmtag.models.base import Generative, Model
from hmmtag.pipeline.search import Search
from hmmtag.reports.tables import Table

MAX_WORDS = 500
SHOWN = 8  # cells for a word, beside those that later cells point back to
START, END = "<s>", "</s>"


class Cell(NamedTuple):
    tag: str
    after: str | None  # the previous tag, where a state is a pair of tags
    score: float  # logs, all three: score = the score of `back` + transition + emission
    transition: float
    emission: float
    back: int  # a cell of the column before
    posterior: float | None  # of the tag, over all its states

    @property
    def state(self) -> str:
        return self.tag if self.after is None else f"{self.after} {self.tag}"


class Column(NamedTuple):
    word: str
    guessed: bool
    cells: dict[int, Cell]  # by number, best first
    hidden: int  # live cells that are not shown
    best: int | None  # the cell on the best path


class Trellis(NamedTuple):
    sentence: Batch
    columns: list[Column]  # with one for the end; cut short where every path died
    is_hmm: bool  # whether scores are probabilities
    died: int | None

    def value(self, log_score: float) -> str:
        """A probability, however small, for an HMM; otherwise the log score."""
        if not self.is_hmm:
            return f"{log_score:+.2f}"
        if log_score > -700:
            return f"{math.exp(log_score):.4g}"
        exponent, rest = divmod(log_score / math.log(10), 1)
        return f"{10**rest:.4g}e{exponent:.0f}"

    def back_label(self, position: int, cell: Cell) -> str:
        return self.columns[position - 1].cells[cell.back].state if position else START

    def best_path(self) -> str:
        on_path = (column for column in self.columns[:-1] if column.best is not None)
        return " ".join(f"{column.word}/{column.cells[column.best or 0].tag}" for column in on_path)

    def legend(self) -> str:
        sign = "×" if self.is_hmm else "+"
        return f"score = the score of the state it came from {sign} transition {sign} emission"

    def table(self) -> Table:
        rows = []
        for position, column in enumerate(self.columns):
            word = column.word + " (guessed)" * column.guessed
            for number, cell in column.cells.items():
                values = map(self.value, (cell.score, cell.transition, cell.emission))
                posterior = "" if cell.posterior is None else f"{cell.posterior:.4f}"
                star = "*" * (number == column.best)
                rows.append(
                    [word, star, cell.state, *values, self.back_label(position, cell), posterior]
                )
                word = ""
            if column.hidden:
                rows.append(["", "", f"({column.hidden} more)", *[""] * 5])
        header = ("word", "", "state", ">score", ">transition", ">emission", "from", ">posterior")
        return Table("", header, rows)


def trellis_of(model: Model, sentence: Batch, search: Search) -> Trellis:
    words, pruning = sentence.words.tolist(), search.pruning or model.pruning
    if len(words) > MAX_WORDS:
        raise InputError(
            f"{sentence.place(0)}: a trellis shows at most {MAX_WORDS} words; shorten it"
        )
    costs = model.word_costs(words) if isinstance(model, Generative) else [0.0] * len(words)
    columns = _cells(model, search.lattice(model, sentence, pruning), pruning, [*costs, 0])
    if len(columns) <= len(words) and pruning != EXACT:
        return trellis_of(model, sentence, search._replace(pruning=EXACT))
    died = len(columns) if len(columns) <= len(words) else None

    # From the end: follow the best path, and show whatever a shown cell points back to.
    guessed = [*(~model.known(words)).tolist(), False]
    shown: list[Column] = []
    best, needed = None, set[int]()
    for word, is_guessed, cells in reversed(list(zip([*words, END], guessed, columns))):
        ranked = sorted(range(len(cells)), key=lambda number: -cells[number].score)
        best = ranked[0] if not shown and died is None else best
        kept = {n: cells[n] for rank, n in enumerate(ranked) if rank < SHOWN or n in needed}
        shown.append(Column(word, is_guessed, kept, len(cells) - len(kept), best))
        needed = {cell.back for cell in kept.values()}
        best = None if best is None else cells[best].back
    return Trellis(sentence, shown[::-1], isinstance(model, Generative), died)


def _cells(
    model: Model, lattice: Lattice, pruning: Pruning, costs: list[float]
) -> list[list[Cell]]:
    """Every live state, column by column, until the end or until none lives."""
    scores, columns = lattice.scores, columns_of(lattice)
    (pieces,) = cut(columns, scores.transitions.order, pruning, whole=True)
    log_total, offsets, tags, probability = posteriors(lattice, for_sums(pruning))
    shares = split(list(zip(tags.tolist(), probability.tolist())), np.diff(offsets).tolist())
    posterior = [dict(pairs) if log_total[0] > -np.inf else {} for pairs in [*shares, []]]
    tag_of, trigram = scores.candidates.tag, scores.transitions.order == 2
    names, earlier_names = [*model.tags, END], [*model.tags, START]

    states, total, result = start_states(columns, pieces), np.zeros(1), []
    for position, step in enumerate(sweep(scores, columns, pieces, pruning, group_max)):
        if step.shift[0] == -np.inf:
            break
        back = back_pointers(step)
        previous, current = states.current[back], step.states.current
        transition, emission = model.factors(scores, states.previous[back], previous, current)
        emission = emission - costs[position]
        states, total = step.states, total[back] + transition + emission
        fields = (tag_of[current], tag_of[previous], total, transition, emission, back)
        cells = []
        for tag, before, score, moved, emitted, source in zip(*(one.tolist() for one in fields)):
            after, share = earlier_names[before] if trigram else None, posterior[position].get(tag)
            cells.append(Cell(names[tag], after, score, moved, emitted, source, share))
        result.append(cells)
    return result
