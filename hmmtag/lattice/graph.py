"""The lattice: candidate tags for each token, and a log score for each way through them.

A path takes one candidate for each token, between two boundaries. Where it steps to candidate c
after candidates a and b, it earns

    transitions(tag a, tag b, tag c) + node[c] + before[c, tag b] + after[b, tag c]

With T tags, the sentence boundary is tag T, candidate 0 and entry 0.

In an HMM whose states are finer than its tags, all of this is about states. Only the results are
turned into tags, by `Scores.tags_of`.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from hmmtag.arrays import Array, Floats, Ints, as_ints, offsets_of

BOUNDARY = 0


class Pruning(NamedTuple):
    """What a search may leave out."""

    beam: float  # drop states this many nats behind the best at their token
    max_states: int  # keep no more states than this at a token
    cutoff: float  # drop a word's tags that are this many nats behind its likeliest


DEFAULT = Pruning(beam=4.5, max_states=64, cutoff=math.log(500))
WIDE = Pruning(beam=14.0, max_states=300, cutoff=math.log(100_000))
EXACT = Pruning(beam=math.inf, max_states=2**31, cutoff=math.inf)


def for_sums(pruning: Pruning) -> Pruning:
    """Paths that cannot be the best still add to a probability, so sums take a wider beam."""
    return pruning._replace(beam=7.0) if pruning == DEFAULT else pruning


class Transitions(NamedTuple):
    """Log scores for a tag after two others. Histories share rows, so no table is T³.

    The older tag of a history counts only through its group. In a small tag set each tag is a
    group of its own.
    """

    order: int  # how many earlier tags matter: 1 or 2
    group: Ints  # (T + 1,) the group of each tag
    history: Ints  # (groups, T + 1) the row of `table` for (older tag's group, previous tag)
    table: Floats  # (rows, T + 1) the log score of each next tag

    @classmethod
    def first_order(cls, table: Floats) -> Self:
        """From (T + 1, T + 1) log scores, indexed by previous tag and next tag."""
        return cls(1, np.zeros(len(table), np.intp), np.arange(len(table))[None], table)

    def scores(self, older: Ints, previous: Ints, tag: Ints) -> Floats:
        return self.table[self.history[self.group[older], previous], tag]


class Candidates(NamedTuple):
    """A ragged table: an entry lists the candidates of one word, in the order of their tags."""

    offsets: Ints  # (entries + 1,) where each entry's candidates start
    tag: Ints  # (candidates,)
    node: Floats  # (candidates,) the log score of the word under this tag
    context: Ints  # (candidates,) the row of `before` and `after` that applies

    @classmethod
    def listed(
        cls, boundary: int, counts: Ints, tag: Ints, node: Floats, context: Ints | None = None
    ) -> Self:
        """The boundary's entry, then entries 1, 2, ... with `counts` candidates each."""
        if context is None:
            context = np.zeros(len(tag), np.intp)
        return cls(
            offsets_of(np.append(1, counts)),
            np.append(boundary, tag),
            np.append(0.0, node),
            np.append(0, context),
        )


@dataclass(frozen=True)
class Scores:
    """All that a model says about paths. Many lattices may share one."""

    candidates: Candidates
    transitions: Transitions
    before: Floats  # (contexts, groups) log scores by the previous tag's group; row 0 is zeros
    after: Floats  # (contexts, groups) the same by the next tag's group
    # A further log score for edges (a, b, c), where tables cannot hold it: a MEMM's normaliser.
    extra: Callable[[Ints, Ints, Ints], Floats] | None = None
    tag_of_state: Ints | None = None  # (S + 1,) where the candidates are states

    @classmethod
    def plain(cls, candidates: Candidates, transitions: Transitions) -> Self:
        """Scores with no word context."""
        nothing = np.zeros((1, len(transitions.history)))
        return cls(candidates, transitions, nothing, nothing)

    def tags_of(self, states: Ints) -> Ints:
        return states if self.tag_of_state is None else self.tag_of_state.take(states)

    def with_transitions(self, transitions: Transitions) -> Self:
        return replace(self, transitions=transitions)

    def edges(self, older: Ints, previous: Ints, current: Ints) -> Floats:
        """The log score of each step to candidate `current`: the formula atop this file."""
        _, tag, node, context = self.candidates
        group = self.transitions.group
        score: Floats = (
            self.transitions.scores(tag[older], tag[previous], tag[current])
            + node[current]
            + self.before[context[current], group[tag[previous]]]
            + self.after[context[previous], group[tag[current]]]
        )
        return score + self.extra(older, previous, current) if self.extra else score

    @cached_property
    def unpacked(self) -> tuple[Any, ...]:
        """For plain Python, which indexes lists and memoryviews much faster than arrays.

        The candidates by entry, and flat: where each history's row starts, the transitions,
        `before`, `after`, and the tag of each state.
        """
        _, group, history, table = self.transitions
        flat: tuple[Array, ...] = (history * table.shape[1], table, self.before, self.after)
        flat += (self.tags_of(np.arange(len(group))),)
        candidates = _Unpacked(self.candidates, group.tolist(), len(history))
        return candidates, *(array.ravel().data for array in flat)


class _Unpacked(dict[int, tuple[Any, ...]]):
    """Entry -> each candidate's tag, group and node, and where its context's row starts."""

    def __init__(self, candidates: Candidates, groups: list[int], group_count: int) -> None:
        self._views = [array.data for array in candidates]
        self._groups, self._group_count = groups, group_count

    def __missing__(self, entry: int) -> tuple[Any, ...]:
        offsets, tag, node, context = self._views
        found = self[entry] = tuple(
            [
                (tag[i], self._groups[tag[i]], node[i], context[i] * self._group_count)
                for i in range(offsets[entry], offsets[entry + 1])
            ]
        )
        return found


class Lattice(NamedTuple):
    """A batch of sentences, none of them empty."""

    scores: Scores
    entries: Ints  # (tokens,) each token's entry in `scores.candidates`
    lengths: Ints  # (sentences,) tokens in each


def matrix_lattice(
    node: Floats, transitions: Transitions, lengths: Ints | Sequence[int], cutoff: float = math.inf
) -> Lattice:
    """The lattice for (tokens, T) log scores. Token i has entry i + 1."""
    best = node[np.arange(len(node)), node.argmax(1), None]  # quicker than max on short rows
    kept = node >= np.maximum(best - cutoff, np.finfo(node.dtype).min)
    kept[best[:, 0] == -np.inf, 0] = True  # one candidate, for the paths to die on
    cell = kept.ravel().nonzero()[0]
    token, tag = np.divmod(cell, node.shape[1])
    candidates = Candidates.listed(node.shape[1], np.bincount(token), tag, node.take(cell))
    return Lattice(
        Scores.plain(candidates, transitions), np.arange(1, len(node) + 1), as_ints(lengths)
    )
