"""How far a score can be trusted. Sentences are the unit, since errors within one go together."""

import numpy as np

from hmmtag.arrays import Ints

RESAMPLES = 10_000
SIGNIFICANT = 0.05


def bootstrap_interval(correct: Ints, scored: Ints, seed: int) -> tuple[float, float]:
    """The 95% percentile interval of accuracy, given each sentence's two counts."""
    # Sentences with the same counts are interchangeable, so draw how many of each pair there are.
    pairs, sizes = np.unique(
        np.column_stack([correct, scored])[scored > 0], axis=0, return_counts=True
    )
    draws = np.random.default_rng(seed).multinomial(sizes.sum(), sizes / sizes.sum(), RESAMPLES)
    right, total = (draws @ pairs).T
    low, high = np.quantile(right / total, [0.025, 0.975])
    return float(low), float(high)


def paired_p_value(first: Ints, second: Ints, seed: int) -> float:
    """Approximate randomisation: swap the two taggers' results on random sentences.

    The p-value is the share of such shuffles with a gap at least as large as the real one.
    """
    gaps, sizes = np.unique(np.abs(first - second), return_counts=True)
    kept = np.random.default_rng(seed).binomial(sizes, 0.5, (RESAMPLES, len(sizes)))
    shuffled = np.abs((2 * kept - sizes) @ gaps)
    return float(((shuffled >= abs((first - second).sum())).sum() + 1) / (RESAMPLES + 1))
