"""How much more often one corpus has an item: `a` times in `c` words, to `b` in `d`."""

from math import log, log2


def log_likelihood(a: int, b: int, c: int, d: int) -> float:
    """G² as in Rayson and Garside (2000): 2 Σ observed · ln(observed / expected)."""
    rate = (a + b) / (c + d)
    return 2 * sum(count * log(count / (rate * size)) for count, size in ((a, c), (b, d)) if count)


def log_ratio(a: int, b: int, c: int, d: int) -> float:
    """The binary logarithm of the ratio of the rates, as in Hardie (2014)."""
    return log2((a or 0.5) / c) - log2((b or 0.5) / d)
