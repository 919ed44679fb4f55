"""Viterbi for one short sentence, where numpy's calls would cost more than they save.

This is written for speed: to learn the algorithm, read the textbook. It adds the same numbers in
the same order as `sweep`, and breaks ties the same way, so both find the same path.
"""

from collections.abc import Iterable
from math import inf
from operator import itemgetter
from typing import Any, TypeAlias

from hmmtag.lattice.graph import BOUNDARY, Pruning, Scores

# (score, tag, its group, where its transition row and its `after` row start, the state before)
State: TypeAlias = tuple[float, int, int, int, int, Any]


def best_path(scores: Scores, entries: Iterable[int], pruning: Pruning) -> list[int] | None:
    """The best tag for each token, or None if no path gets through."""
    candidates, row_of, transition, before, after, tag_of = scores.unpacked
    width = scores.transitions.history.shape[1]
    trigram = scores.transitions.order == 2
    floor, max_states = -pruning.beam, pruning.max_states
    [(tag, group, _, _)] = candidates[BOUNDARY]
    states: list[State] = [(0.0, tag, group, row_of[group * width + tag], 0, None)]
    shift = 0.0

    # best(b, c) = max over a of best(a, b) + score(a, b, c), less the best score at that token.
    for entry in (*entries, BOUNDARY):
        column: list[State] = []
        top = -inf
        for tag, group, node, context in candidates[entry]:
            merging = -1  # the previous tag of the last state that this candidate got, if any
            for state in states:
                start, previous, previous_group, row, previous_context, _ = state
                score = (
                    start - shift + node + transition[row + tag]
                    + before[context + previous_group] + after[previous_context + group]
                )  # fmt: skip
                if score > top:
                    top = score
                elif score - top < floor:
                    continue
                # Paths that agree on the tags which the future can see meet in one state.
                if merging == previous or (merging >= 0 and not trigram):
                    if score <= column[-1][0]:
                        continue
                    column.pop()
                merging, row = previous, row_of[previous_group * width + tag]
                column.append((score, tag, group, row, context, state))
        if top == -inf:
            return None
        states, shift = column, top
        if len(column) > 1:
            states = []
            for state in column:
                if state[0] - top >= floor:
                    states.append(state)
            if len(states) > max_states:
                states = _best_states(states, top, max_states)

    # Follow the back-pointers from the end, and leave out the boundary on either side.
    path, last = [], max(states, key=itemgetter(0))
    while last is not None:
        _, tag, _, _, _, last = last
        path.append(tag_of[tag])
    return path[-2:0:-1]


def _best_states(states: list[State], top: float, count: int) -> list[State]:
    ranked = sorted(range(len(states)), key=lambda index: top - states[index][0])
    return [states[index] for index in sorted(ranked[:count])]
