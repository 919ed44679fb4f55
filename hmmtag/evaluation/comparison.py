"""Several taggers on the same gold data: is one better than another?"""

from itertools import combinations
from typing import Any

from hmmtag.evaluation.scores import Scored
from hmmtag.evaluation.statistics import SIGNIFICANT, paired_p_value


def compare(taggers: list[Scored], seed: int) -> list[dict[str, Any]]:
    """For each pair, the first's accuracy less the second's, and whether chance explains it."""
    comparisons = []
    for first, second in combinations(taggers, 2):
        ours, theirs = (one.outcome.by_sentence(one.outcome.correct) for one in (first, second))
        p_value = paired_p_value(ours, theirs, seed)
        comparisons.append(
            {
                "first": first.name,
                "second": second.name,
                "difference": float((ours - theirs).sum() / first.result.tokens),
                "p_value": p_value,
                "significant": p_value < SIGNIFICANT,
            }
        )
    return comparisons
