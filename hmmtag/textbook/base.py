"""What the textbook's `HMM` needs beside its algorithms: checks, files and drawings."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Integral, Real
from typing import Any, Self, TypeAlias

import numpy as np

from hmmtag.arrays import Floats, log
from hmmtag.corpus.batch import Batch
from hmmtag.errors import ImpossibleSentenceError, InputError, ModelError, OptionError, quoted
from hmmtag.files import PathLike
from hmmtag.models.hmm.handwritten import START, matrices_of
from hmmtag.models.hmm.matrices import ANY_OTHER, Matrices, MatrixHmm
from hmmtag.pipeline.search import Search
from hmmtag.reports import trellis_page
from hmmtag.reports.tables import Table, as_text, fragment
from hmmtag.reports.trellis import SUMS, trellis_of
from hmmtag.storage import locations
from hmmtag.storage.model_file import LoadedModel

Row: TypeAlias = Mapping[Any, Any]  # names, and their probabilities
Symbols: TypeAlias = Sequence[Any]  # a number stands for its numeral
SHOWN = 30  # columns of a drawn table


class Drawing:
    """Text at a prompt, and a picture in a notebook."""

    def __init__(self, text: str, html: str) -> None:
        self._text, self._html = text, html

    def __repr__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        return fragment(self._html)


class Base:
    states: tuple[str, ...]
    symbols: tuple[str, ...]
    start: Floats
    transitions: Floats
    emissions: Floats
    end: Floats | None

    def __init__(
        self,
        start: Row,
        transitions: Mapping[Any, Row],
        emissions: Mapping[Any, Row] | None = None,
        end: Row | None = None,
    ) -> None:
        """What is not listed is 0. With no emissions, each state emits its own name."""
        if not isinstance(transitions, Mapping):
            raise ModelError('transitions must have a row for each state, as in {"A": {"B": 1}}')
        rows = {"transitions": {START: start, **transitions}, "emissions": emissions, "end": end}
        try:
            matrices = matrices_of(
                {name: _plain(one) for name, one in rows.items() if one is not None}
            )
        except ValueError as error:
            raise ModelError(str(error)) from None
        self._take(matrices)

    def _take(self, matrices: Matrices) -> None:
        if len(matrices.histories) or len(matrices.arcs):
            kind = "histories of two states" if len(matrices.histories) else "emissions on arcs"
            raise ModelError(
                f"an HMM is first-order, and cannot hold {kind}; "
                "hmmtag.load reads such a model from a TOML file"
            )
        self.states, self.symbols = tuple(matrices.states), tuple(matrices.symbols)
        self.transitions, self.start = matrices.transition[:-1], matrices.transition[-1]
        self.emissions, self.end = matrices.emission, matrices.end

    @classmethod
    def _of_arrays(
        cls,
        states: Iterable[str],
        symbols: Iterable[str],
        start: Floats,
        transitions: Floats,
        emissions: Floats,
        end: Floats | None,
    ) -> Self:
        hmm, rows = cls.__new__(cls), np.vstack([transitions, start])
        hmm._take(
            Matrices([*states], [*symbols], rows, emissions, None if end is None else end.copy())
        )
        return hmm

    def _with(
        self, start: Floats, transitions: Floats, emissions: Floats, end: Floats | None
    ) -> Self:
        return self._of_arrays(self.states, self.symbols, start, transitions, emissions, end)

    def _as_model(self) -> MatrixHmm:
        rows = np.vstack([self.transitions, self.start])
        return MatrixHmm(Matrices([*self.states], [*self.symbols], rows, self.emissions, self.end))

    @classmethod
    def load(cls, source: PathLike) -> Self:
        """From a hand-written TOML file, or by an example's name, such as "ice-cream"."""
        model = locations.load(source).model
        if not isinstance(model, MatrixHmm):
            raise ModelError(
                f"{source}: an HMM holds plain tables, and cannot hold a model that was trained on "
                "a corpus; use hmmtag.load for this one, or make one with HMM.count"
            )
        hmm = cls.__new__(cls)
        hmm._take(model.matrices)
        return hmm

    def save(self, path: PathLike) -> None:
        """Under a name that ends in .toml, as a hand-written model. `-m` takes the file."""
        locations.save(LoadedModel.of(self._as_model()), path)

    def trellis(self, symbols: Symbols) -> Drawing:
        """Viterbi's working, with the forward and backward sums."""
        names = [self.symbols[number] for number in self._numbers(symbols)]
        trellis = trellis_of(self._as_model(), Batch.of([names]), Search(), SUMS)
        return Drawing(as_text(trellis.tables()), trellis_page.section(trellis))

    def __repr__(self) -> str:
        return as_text(self._tables()).rstrip()

    def _repr_html_(self) -> str:
        return fragment("".join(table.html() for table in self._tables()))

    def _tables(self) -> list[Table]:
        moves, following = np.vstack([self.start, self.transitions]), self.states
        if self.end is not None:
            moves, following = np.column_stack([moves, [0, *self.end]]), (*following, "</s>")
        return [
            _table("Transitions", (START, *self.states), following, moves),
            _table("Emissions", self.states, self.symbols, self.emissions),
        ]

    def _numbers(self, symbols: Symbols) -> list[int]:
        """A string is a row of symbols between spaces, or else of one letter each."""
        index = {symbol: number for number, symbol in enumerate(self.symbols)}
        if isinstance(symbols, str) and (symbols in index or " " in symbols):
            symbols = symbols.split()
        if not isinstance(symbols, Sequence | np.ndarray) or not len(symbols):
            raise InputError(
                f"expected a list of one symbol or more, such as {[*self.symbols[:2]]}"
            )
        numbers = [index.get(str(symbol), index.get(ANY_OTHER, -1)) for symbol in symbols]
        if -1 in numbers:
            raise InputError(
                f"the model has no symbol {quoted(str(symbols[numbers.index(-1)]))}; check its "
                f'spelling, or let some state emit "{ANY_OTHER}", which stands for any other'
            )
        return numbers

    def _checked_sequences(self, sequences: Iterable[Symbols]) -> Iterator[Symbols]:
        listed = [] if isinstance(sequences, str) else list(sequences)
        # One sequence that is given alone would be read as many, each of one symbol.
        if all(str(one) in self.symbols for one in listed):
            raise InputError(f"expected a list of sequences, such as {[[*self.symbols[:2]]]}")
        return iter(listed)

    def _log_b(self, symbols: Symbols) -> Floats:
        """(T, S) log P(each symbol | each state)"""
        return log(self.emissions[:, self._numbers(symbols)].T)

    def _log_end(self) -> Floats:
        return np.zeros(len(self.states)) if self.end is None else log(self.end)

    def _stops_itself(self) -> bool:
        return self._as_model().stops_itself

    @staticmethod
    def _refuse_impossible(log_probability: float) -> None:
        if log_probability == -math.inf:
            raise ImpossibleSentenceError(
                "the model gives this sequence probability 0; `forward` shows where its paths die"
            )


def _plain(value: Any) -> Any:
    """As TOML would give it: names as strings, and numbers of any kind as floats."""
    if isinstance(value, Mapping):
        return {str(name): _plain(inner) for name, inner in value.items()}
    return float(value) if isinstance(value, Real) and not isinstance(value, bool) else value


def _table(title: str, names: Sequence[str], columns: Sequence[str], matrix: Floats) -> Table:
    if len(columns) > SHOWN:
        title += f": the first {SHOWN} of {len(columns):,} columns"
    rows = [[name, *(f"{p:.4g}" for p in row[:SHOWN])] for name, row in zip(names, matrix)]
    return Table(title, ["", *(f">{name}" for name in columns[:SHOWN])], rows)


def checked_sentences(
    tagged: Iterable[Iterable[tuple[str, str]]], k: float
) -> tuple[list[list[tuple[str, str]]], dict[str, int], dict[str, int]]:
    """The sentences that have words, and their tags and words, numbered as they first appear."""
    if not (isinstance(k, Real) and 0 <= k < math.inf):
        raise OptionError("k must be a number from 0")
    sentences = []
    for number, sentence in enumerate(tagged, 1):
        pairs = list(sentence) if isinstance(sentence, Iterable) else [None]
        if not all(
            isinstance(one, tuple | list) and len(one) == 2 and None not in one for one in pairs
        ):
            raise InputError(f"sentence {number}: expected a list of (word, tag), with every tag")
        if pairs:
            sentences.append([(str(word), str(tag)) for word, tag in pairs])
    if not sentences:
        raise InputError("there is nothing to count; give sentences, each a list of (word, tag)")
    words, tags = map(dict.fromkeys, zip(*(pair for one in sentences for pair in one)))
    return sentences, dict(zip(tags, range(len(tags)))), dict(zip(words, range(len(words))))


def checked_sample(length: int, seed: int) -> np.random.Generator:
    if not all(isinstance(one, Integral) for one in (length, seed)) or length < 1 or seed < 0:
        raise OptionError("length must be a whole number from 1, and seed one from 0")
    return np.random.default_rng(seed)
