"""Hand-written models: `Matrices` from and to TOML."""

import json
import re
import tomllib
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from itertools import compress
from typing import Any, TypeAlias

import numpy as np

from hmmtag.arrays import Floats, Ints, ints
from hmmtag.corpus.input.decoding import read_text, with_lf
from hmmtag.errors import ModelError, quoted
from hmmtag.models.hmm.matrices import Matrices
from hmmtag.models.words.counts import MAX_TAGS

START, END = "<s>", "</s>"
ROUNDING = 1e-6  # by which a row may pass 1
Rows: TypeAlias = dict[tuple[str, ...], dict[str, float]]


def read_toml(path: str) -> Matrices:
    text = with_lf("".join(text for text, _ in read_text(path, None)))
    try:
        return matrices_of(tomllib.loads(text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = (
            ', and put a fraction in quotes, as in "4/5"'
            if re.search(r"= *[0-9]+ */", text)
            else ""
        )
        raise ModelError(f"{path}: this is not valid TOML: {error}; mend that line{hint}") from None
    except ValueError as error:
        raise ModelError(f"{path}: {error}") from None


def matrices_of(document: dict[str, Any]) -> Matrices:
    for name in document.keys() - {"transitions", "emissions", "end"}:
        raise ValueError(f"unknown table {quoted(name)}; use [transitions], [emissions] and [end]")
    transitions = _rows(document.get("transitions", {}), "transitions")
    stated_end = _numbers(document["end"], "[end]") if "end" in document else None
    end = _ends(transitions, stated_end)
    if not any(key in transitions for key in [(START,), (START, START)]):
        raise ValueError(
            f'[transitions] has no "{START}" row; add the first state\'s probabilities'
        )
    named = [name for key, row in transitions.items() for name in (*key, *row)]
    states = list(dict.fromkeys(name for name in named if name != START))
    for key, row in transitions.items():
        restarts = START in row or (key[-1] == START and key[0] != START)
        if restarts or any(name.split() != [name] for name in row):
            raise ValueError(
                f'{_name("transitions", key)}: "{START}" can only begin a history, '
                "and a state's name has no spaces; mend the row"
            )
    if not 0 < len(states) <= MAX_TAGS:
        raise ValueError(f"a model needs from 1 to {MAX_TAGS:,} states; mend [transitions]")

    visible = "emissions" not in document
    emissions: Rows = (
        {(s,): {s: 1.0} for s in states} if visible else _rows(document["emissions"], "emissions")
    )
    for key in [*emissions, *((state,) for state in end or ())]:
        if key[-1] not in states or key[0] not in (*states, START):
            raise ValueError(
                f"{quoted(' '.join(key))} is not a state in [transitions]; check its spelling"
            )
    symbols = list(dict.fromkeys(symbol for row in emissions.values() for symbol in row))
    if not symbols:
        raise ValueError("[emissions] lists no symbol; fill it, or remove it for a Markov chain")

    histories, transition = _matrix(transitions, [*states, START], states, states)
    arcs, emission = _matrix(emissions, states, symbols, states)
    ends = None if end is None else np.array([end.get(state, 0.0) for state in states])
    return Matrices(states, symbols, transition, emission, ends, histories, arcs, visible)


def _ends(transitions: Rows, stated: dict[str, float] | None) -> dict[str, float] | None:
    """Takes the moves to END out of the rows, and gives them with those that [end] states."""
    ends = {key: row.pop(END) for key, row in transitions.items() if END in row}
    if not transitions.get((END,), True):
        del transitions[(END,)]
    for key in [*ends, *transitions]:
        if END in key or (key in ends and (len(key) > 1 or key[0] in (START, *(stated or ())))):
            raise ValueError(
                f'{_name("transitions", key)}: "{END}" can only follow a single state, which is '
                "not also in [end], and nothing follows it; mend the row"
            )
    return (stated or {}) | {key[0]: share for key, share in ends.items()} if ends else stated


def warnings(matrices: Matrices) -> Iterator[str]:
    """A state with no rows is most often a slip in its name."""
    size = len(matrices.states)
    has_rows = matrices.transition[:size].any(1) | np.isin(range(size), matrices.histories[:, 1])
    if not matrices.visible:
        has_rows |= matrices.emission[:size].any(1) | np.isin(range(size), matrices.arcs[:, 1])
    elif matrices.end is not None:
        has_rows |= matrices.end > 0
    sound = list(compress(matrices.states, has_rows))
    for state in compress(matrices.states, matrices.transition.any(0) & ~has_rows):
        nearest = get_close_matches(state, sound, 1, cutoff=0.5)
        way_out = f"did you mean {quoted(nearest[0])}?" if nearest else "check its spelling"
        yield f"the state {quoted(state)} can be entered, but has no rows; {way_out}"


def _name(table: str, key: Iterable[str]) -> str:
    return f"[{table}] row {quoted(' '.join(key))}"


def _rows(table: Any, name: str) -> Rows:
    if not isinstance(table, dict):
        raise ValueError(f"{name} must be a table; begin it with a line [{name}]")
    rows: Rows = {}
    for text, row in table.items():
        key = tuple(text.split())
        if not 1 <= len(key) <= 2 or key in rows:
            raise ValueError(f"{_name(name, [text])} must name one state or two, and only once")
        rows[key] = _numbers(row, _name(name, key))
        if (total := sum(rows[key].values())) > 1 + ROUNDING:
            raise ValueError(f"{_name(name, key)} sums to {total:.7g}; make it 1 or less")
    return rows


def _numbers(row: Any, name: str) -> dict[str, float]:
    if not isinstance(row, dict):
        raise ValueError(f"{name} must list probabilities, as in {{ A = 0.4, B = 0.6 }}")
    numbers: dict[str, Any] = {key: _fraction(value) for key, value in row.items()}
    for key, value in numbers.items():
        if type(value) not in (int, float) or not 0 <= value <= 1 + ROUNDING or not key:
            raise ValueError(
                f"{name} gives {quoted(key)} the value {quoted(str(value))}; "
                "use a number from 0 to 1, and put a fraction, or a name with a dot, in quotes"
            )
    return numbers


def _fraction(value: object) -> object:
    """The number for a string such as "4/5"; anything else stays as it is."""
    found = (
        re.fullmatch(r" *([0-9]{1,15}) */ *([1-9][0-9]{0,14}) *", value)
        if isinstance(value, str)
        else None
    )
    return int(found[1]) / int(found[2]) if found else value


def _matrix(
    rows: Rows, singles: list[str], columns: list[str], states: list[str]
) -> tuple[Ints, Floats]:
    """The keys that are pairs of states; and a row for each of `singles`, then for each pair."""
    pairs = [key for key in rows if len(key) == 2]
    state = {name: number for number, name in enumerate([*states, START])}
    column = {name: number for number, name in enumerate(columns)}
    matrix = np.zeros((len(singles) + len(pairs), len(columns)))
    for cells, key in zip(matrix, [*zip(singles), *pairs]):
        for name, value in rows.get(key, {}).items():
            cells[column[name]] = value
    return ints(state[name] for key in pairs for name in key).reshape(-1, 2), matrix


def toml_text(matrices: Matrices) -> str:
    names = [*matrices.states, START]

    def section(
        title: str, singles: list[str], pairs: Ints, matrix: Floats, columns: list[str]
    ) -> str:
        keys = singles + [f"{names[first]} {names[second]}" for first, second in pairs.tolist()]
        items = [_items(columns, row) for row in matrix]
        # Names are read in the order in which they first appear. If leaving out the zeros would
        # change that order, or lose a name, the first row lists them all.
        appearing = dict.fromkeys(matrix.nonzero()[1].tolist())
        if [*appearing] != [*range(len(columns))] or (
            title == "transitions" and not matrix[0].all()
        ):
            items[0] = _items(columns, matrix[0], with_zeros=True)
        rows = (f"{_key(key)} = {{ {', '.join(row)} }}" for key, row in zip(keys, items))
        return "\n".join([f"[{title}]", *rows, ""])

    sections = [
        section("transitions", names, matrices.histories, matrices.transition, matrices.states)
    ]
    if not matrices.visible:
        sections.append(
            section(
                "emissions", matrices.states, matrices.arcs, matrices.emission, matrices.symbols
            )
        )
    if matrices.end is not None:
        sections.append("\n".join(["[end]", *_items(matrices.states, matrices.end), ""]))
    return "\n".join(sections)


def _items(names: list[str], values: Floats, with_zeros: bool = False) -> list[str]:
    pairs = zip(names, values.tolist())
    return [f"{_key(name)} = {value!r}" for name, value in pairs if value or with_zeros]


def _key(name: str) -> str:
    if re.fullmatch("[A-Za-z0-9_-]+", name):
        return name
    return json.dumps(name, ensure_ascii=False).replace("\x7f", "\\u007f")
