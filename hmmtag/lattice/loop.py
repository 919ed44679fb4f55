"""Viterbi for one sentence in plain Python: the algorithm as a textbook states it.

For a short input this is also faster than array calls. It adds the same numbers in the same
order as `sweep`, and breaks ties the same way, so both find the same path.
"""

from collections.abc import Iterable
from math import inf
from typing import Any, TypeAlias

from hmmtag.lattice.graph import BOUNDARY, Pruning, Scores

# (score, candidate, its tag's group, where its transition and `after` rows start, state before)
State: TypeAlias = tuple[float, int, int, int, int, Any]


def best_path(scores: Scores, entries: Iterable[int], pruning: Pruning) -> list[int] | None:
    """The best tag for each token, or None if no path gets through."""
    offsets, tags, nodes, contexts, groups, history, transition, before, after = scores.views
    group_count, width = scores.transitions.history.shape
    trigram = scores.transitions.order == 2
    floor, max_states = -pruning.beam, pruning.max_states

    edge_tag = tags[BOUNDARY]
    start_row = history[groups[edge_tag] * width + edge_tag] * width
    states: list[State] = [(0.0, BOUNDARY, groups[edge_tag], start_row, 0, None)]
    top = 0.0

    # best(b, c) = max over a of best(a, b) + score(a, b, c), less the best score at that token.
    for entry in (*entries, BOUNDARY):
        column: list[State] = []
        shift, top = top, -inf
        for candidate in range(offsets[entry], offsets[entry + 1]):
            tag, node, context = tags[candidate], nodes[candidate], contexts[candidate]
            group, context = groups[tag], context * group_count
            merging = -1
            for state in states:
                score, previous, previous_group, row, previous_context, _ = state
                score -= shift
                if score < floor:
                    continue
                score += (
                    transition[row + tag]
                    + node
                    + before[context + previous_group]
                    + after[previous_context + group]
                )
                # Paths that agree on the tags which the future can see meet in one state.
                future = previous if trigram else 0
                if future == merging:
                    if score <= column[-1][0]:
                        continue
                    column.pop()
                merging = future
                row = history[previous_group * width + tag] * width
                column.append((score, candidate, group, row, context, state))
                if score > top:
                    top = score
        if top == -inf:
            return None
        states = column if len(column) <= max_states else _best_states(column, top, max_states)

    state = next(state for state in states if state[0] == top)
    path = []
    while (state := state[5])[1] != BOUNDARY:
        path.append(tags[state[1]])
    return path[::-1]


def _best_states(states: list[State], top: float, count: int) -> list[State]:
    ranked = sorted(range(len(states)), key=lambda index: top - states[index][0])
    return [states[index] for index in sorted(ranked[:count])]
