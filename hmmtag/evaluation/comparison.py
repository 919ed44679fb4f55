"""Is one tagger better than another on the same gold data?"""

from itertools import combinations
from typing import Any

from hmmtag.evaluation.outcome import Outcome
from hmmtag.evaluation.statistics import SIGNIFICANT, paired_p_value


def compare(named: list[tuple[str, Outcome]], seed: int) -> list[dict[str, Any]]:
    """For each pair, the first's accuracy less the second's, and whether chance explains it."""
    comparisons = []
    for (first, one), (second, other) in combinations(named, 2):
        right = one.by_sentence(one.correct), other.by_sentence(other.correct)
        p_value = paired_p_value(*right, seed)
        comparisons.append(
            {
                "first": first,
                "second": second,
                "difference": float((right[0] - right[1]).sum() / one.scored.sum()),
                "p_value": p_value,
                "significant": p_value < SIGNIFICANT,
            }
        )
    return comparisons
