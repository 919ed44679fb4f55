"""Viterbi's working for one sentence, as cells that a person can follow."""

import math
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import group_max
from hmmtag.corpus.batch import Batch
from hmmtag.errors import InputError
from hmmtag.lattice.forward_backward import StateSum, state_sums
from hmmtag.lattice.graph import EXACT, Lattice, Pruning, for_sums
from hmmtag.lattice.pieces import columns_of, cut
from hmmtag.lattice.sweep import start_states, sweep
from hmmtag.lattice.viterbi import back_pointers
from hmmtag.models.base import Generative, Model
from hmmtag.pipeline.likelihood import pruning_for_totals
from hmmtag.pipeline.search import Search, impossible
from hmmtag.reports.states import state_names
from hmmtag.reports.tables import Table

MAX_WORDS = 500
SHOWN = 8  # cells for a word, beside those that later cells point back to
SUMS = ("forward", "backward")
START, END = "<s>", "</s>"


class Cell(NamedTuple):
    tag: str
    after: str | None  # the previous tag, where a state is a pair of tags
    score: float  # logs, all three: score = the score of `back` + transition + emission
    transition: float
    emission: float
    back: int  # a cell of the column before
    posterior: float | None  # P(this state | the sentence); None if the sentence is impossible
    forward: float  # logs: the sum over all the paths that get here
    backward: float  # and over all the ways from here to the end
    name: str  # the tag, with a number if it has several states

    @property
    def state(self) -> str:
        return self.name if self.after is None else f"{self.after} {self.name}"


class Column(NamedTuple):
    word: str
    guessed: bool
    cells: dict[int, Cell]  # by number, best first
    hidden: int  # live cells that are not shown
    best: int | None  # the cell on the best path


class Trellis(NamedTuple):
    columns: list[Column]  # with one for the end; cut short where every path died
    is_hmm: bool  # whether scores are probabilities
    died: int | None
    log_total: float  # of the sum over all paths
    fault: str | None  # why no path gets through
    sums: tuple[str, ...]  # those of SUMS to show
    meanings: dict[str, str]  # of the numbered states that are shown

    def value(self, log_score: float) -> str:
        """A probability, however small, for an HMM; otherwise the log score."""
        if not self.is_hmm:
            return f"{log_score:+.2f}"
        if log_score > -700 or log_score == -math.inf:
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

    def key(self) -> list[Table]:
        """What the numbered states stand for, if any are shown."""
        rows = list(self.meanings.items())
        return [Table("", ("state", "its tag and commonest words"), rows)] if rows else []

    def tables(self) -> list[Table]:
        return [self._viterbi_table(), *([self._sums_table()] if self.sums else [])]

    def total(self) -> str:
        total = self.value(self.log_total)
        return (
            f"P(sentence) = {total}" if self.is_hmm else f"log of the sum over all paths = {total}"
        )

    def _sums_table(self) -> Table:
        rows = []
        for column in self.columns:
            for place, cell in enumerate(column.cells.values()):
                sums = (self.value(getattr(cell, name)) for name in self.sums)
                posterior = "" if cell.posterior is None else f"{cell.posterior:.4f}"
                rows.append(["" if place else column.word, cell.state, *sums, posterior])
        header = ["word", "state", *(f">{name}" for name in self.sums), ">posterior"]
        return Table(" and ".join(self.sums).capitalize(), header, rows)

    def _viterbi_table(self) -> Table:
        rows = []
        for position, column in enumerate(self.columns):
            word = column.word + " (?)" * column.guessed
            for number, cell in column.cells.items():
                values = map(self.value, (cell.score, cell.transition, cell.emission))
                posterior = "" if cell.posterior is None else f"{cell.posterior:.4f}"
                star = "*" * (number == column.best)
                source = self.back_label(position, cell)
                if self.meanings and cell.after and position:
                    # Numbered states are wide, so the half that this row shows already is left out.
                    source = source.removesuffix(cell.after) + "..."
                rows.append([word, star, cell.state, *values, source, posterior])
                word = ""
            if column.hidden:
                rows.append(["", "", f"({column.hidden} more)", *[""] * 5])
        header = ("word", "", "state", ">score", ">transition", ">emission", "from", ">posterior")
        return Table("", header, rows)


def trellis_of(
    model: Model, sentence: Batch, search: Search, sums: tuple[str, ...] = ()
) -> Trellis:
    words, pruning = sentence.words.tolist(), search.pruning or model.pruning
    if len(words) > MAX_WORDS:
        raise InputError(
            f"{sentence.place(0)}: a trellis shows at most {MAX_WORDS} words; shorten it"
        )
    # Where the sums are shown, they are as thorough as those of `hmmtag score`.
    wider = pruning_for_totals(model) if sums and not search.pruning else for_sums(pruning)
    summed = state_sums(search.lattice(model, sentence, wider), wider)
    costs = model.word_costs(words) if isinstance(model, Generative) else [0.0] * len(words)
    ends = [end.log_forward for end in summed[-1].values()]
    log_total = float(np.logaddexp.reduce(ends)) - sum(costs)
    lattice = search.lattice(model, sentence, pruning)
    columns = _cells(model, lattice, pruning, [*costs, 0], summed, log_total)
    if len(columns) <= len(words) and pruning != EXACT:
        return trellis_of(model, sentence, search._replace(pruning=EXACT), sums)
    died = len(columns) if len(columns) <= len(words) else None

    # From the end: follow the best path, and show whatever a shown cell points back to.
    guessed = [*model.guessed(words).tolist(), False]
    shown: list[Column] = []
    best, needed = None, set[int]()
    for word, is_guessed, cells in reversed(list(zip([*words, END], guessed, columns))):
        ranked = sorted(range(len(cells)), key=lambda number: -cells[number].score)
        best = ranked[0] if not shown and died is None else best
        kept = {n: cells[n] for rank, n in enumerate(ranked) if rank < SHOWN or n in needed}
        shown.append(Column(word, is_guessed, kept, len(cells) - len(kept), best))
        needed = {cell.back for cell in kept.values()}
        best = None if best is None else cells[best].back
    fault = None if died is None else str(impossible(model, sentence, 0, died))
    used = {cell.name for column in shown for cell in column.cells.values()}
    meanings = {name: words for name, words in state_names(model).items() if words and name in used}
    is_hmm = isinstance(model, Generative)
    return Trellis(shown[::-1], is_hmm, died, log_total, fault, sums, meanings)


def _cells(
    model: Model,
    lattice: Lattice,
    pruning: Pruning,
    costs: list[float],
    sums: list[dict[tuple[int, ...], StateSum]],
    log_total: float,
) -> list[list[Cell]]:
    """Every live state, column by column, until the end or until none lives."""
    scores, columns = lattice.scores, columns_of(lattice)
    (pieces,) = cut(columns, scores.transitions.order, pruning, whole=True)
    tag_of, trigram = scores.candidates.tag, scores.transitions.order == 2
    tags, short = [*model.tags, END], state_names(model)
    names, earlier_names = [*short, END], [*short, START]

    states, score, shift, result = start_states(columns, pieces), np.zeros(1), 0.0, []
    for position, step in enumerate(sweep(scores, columns, pieces, pruning, group_max)):
        shift += step.shift[0]
        if shift == -np.inf:
            break
        back = back_pointers(step)
        previous, current = states.current[back], step.states.current
        transition, emission = model.factors(scores, states.previous[back], previous, current)
        emission = emission - costs[position]
        states, score = step.states, score[back] + transition + emission
        # The lattice leaves out some factors and takes others early; sums need the same correction.
        correction = score - (states.score + shift)
        cells = []
        for state, (before, tag) in enumerate(zip(tag_of[previous], tag_of[current])):
            summed = sums[position].get((before, tag) if trigram else (tag,), StateSum())
            forward = summed.log_forward + correction[state]
            backward = -math.inf
            if log_total > -np.inf and summed.posterior > 0:
                # posterior = forward * backward / total
                backward = math.log(summed.posterior) + log_total - forward
            cells.append(
                Cell(
                    tag=tags[model.states.tag_or_boundary[tag]],
                    after=earlier_names[before] if trigram else None,
                    score=score[state],
                    transition=transition[state],
                    emission=emission[state],
                    back=int(back[state]),
                    posterior=summed.posterior if log_total > -np.inf else None,
                    forward=forward,
                    backward=backward,
                    name=names[tag],
                )
            )
        result.append(cells)
    return result
