"""A log-linear choice among candidates: P(candidate) ∝ exp(weights · its features)."""

import numpy as np

from hmmtag.arrays import Floats, Ints, group_logsumexp, offsets_of, owners_of

STEPS, LONGEST_STEP = 12, 1.0


def shares(features: Floats, sizes: Ints, weights: Floats) -> Floats:
    """(candidates,) `features` is (candidates, F), and `sizes` says how many each choice has."""
    scores, choice = features @ weights, owners_of(sizes)
    found: Floats = np.exp(scores - group_logsumexp(scores, choice, len(sizes)).take(choice))
    return found


def fit(features: Floats, sizes: Ints, uses: Floats, prior: Floats, pull: float) -> Floats:
    """The weights, by Newton's method. `uses` says how often each candidate was the right one.

    A penalty of `pull` times their squared distance from `prior` keeps them near it.
    """
    weights, choice, first = prior.copy(), owners_of(sizes), offsets_of(sizes)[:-1]
    total = np.bincount(choice, uses).take(choice)  # (candidates,) the uses of its whole choice
    for _ in range(STEPS if len(sizes) else 0):
        share = shares(features, sizes, weights)
        centred = features - np.add.reduceat(features * share[:, None], first).take(choice, 0)
        slope = centred.T @ uses - pull * (weights - prior)
        curvature = (centred.T * (share * total)) @ centred + pull * np.eye(len(prior))
        step = np.linalg.solve(curvature, slope)
        weights += step / max(1, np.abs(step).max() / LONGEST_STEP)
    return weights
