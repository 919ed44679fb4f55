"""Forward-backward as matrix products, for bigram lattices in which any token may take any tag.

Training a CRF and Baum-Welch from a random start prune nothing. There this gives the results of
`forward_backward` many times faster. Rows are rescaled at each token against underflow.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Floats, Ints, log, offsets_of, ranges


class Schedule(NamedTuple):
    """Tokens ordered by position: all first tokens, then all second tokens, and so on.

    Sentences are ordered longest first, so those that reach a position are a prefix.
    """

    token: Ints  # (tokens,) the original number of each token, in this order
    offsets: list[int]  # where each position starts
    first: Ints  # (sentences,) the place of each sentence's first token
    last: Ints  # (sentences,) and of its last


class Expectations(NamedTuple):
    log_total: float  # summed over the sentences; -inf if one has no path
    tags: Floats  # (tokens, T) posterior probabilities, in the schedule's order
    pairs: Floats  # (T, T) the expected count of each tag followed by each tag


def schedule(lengths: Ints) -> Schedule:
    longest_first = np.argsort(-lengths, kind="stable")
    reaching = np.searchsorted(-lengths[longest_first], -np.arange(lengths.max()))
    rank, position = ranges(np.zeros_like(reaching), reaching)
    offsets, first = offsets_of(reaching), np.argsort(longest_first)
    token = offsets_of(lengths)[longest_first[rank]] + position
    return Schedule(token, offsets.tolist(), first, offsets[lengths - 1] + first)


def expectations(node: Floats, transition: Floats, plan: Schedule) -> Expectations:
    """Sum over paths whose weight is the product of their nodes' and transitions' weights.

    `node` is (tokens, T) in the schedule's order, with start and end weights multiplied in.
    `transition` is (T, T). Neither is a log.
    """
    spans = list(pairwise(plan.offsets))
    ones = np.ones(len(transition), node.dtype)
    tiny = np.finfo(node.dtype).tiny

    # forward[i] = (forward[i - 1] @ transition) * node[i], divided by its sum, scale[i]
    forward, scale = node.copy(), np.empty(len(node), node.dtype)
    before = None
    for start, stop in spans:
        here = forward[start:stop]
        if before is not None:
            here *= before[: stop - start] @ transition
        scale[start:stop] = total = here @ ones
        here /= np.maximum(total, tiny)[:, None]
        before = here

    # backward[i - 1] = transition @ (node[i] * backward[i] / scale[i])
    backward, pairs = np.ones_like(node), np.zeros_like(transition)
    scaled = node / np.where(scale > 0, scale, 1)[:, None]
    for (earlier, _), (start, stop) in reversed(list(pairwise(spans))):
        # Where no path arrives, backward is unbounded and unused: zero it before it overflows.
        onward = scaled[start:stop] * backward[start:stop] * (forward[start:stop] > 0)
        sources = slice(earlier, earlier + stop - start)
        backward[sources] = onward @ transition.T
        pairs += forward[sources].T @ onward
    forward *= backward
    return Expectations(float(log(scale).sum(dtype=float)), forward, pairs * transition)
