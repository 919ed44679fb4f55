"""Structure in a tag set: IOB spans, the parts of compound tags, and groups of similar tags."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Bools, Floats, Ints, group_sum, ints
from hmmtag.models.words.counts import Counts

MAX_GROUPS = 64


def is_iob(tags: Sequence[str]) -> bool:
    return all(re.fullmatch("O|[BI](-.+)?", tag) for tag in tags) and set(tags) != {"O"}


class SpanRules(NamedTuple):
    allowed: Bools  # (T + 1, T + 1) may this tag follow that one?
    opener: Ints  # (T,) a tag of the same type that may follow anything


def span_rules(counts: Counts) -> SpanRules | None:
    """For IOB tags. In IOB2 an I- must continue a span of its type; in IOB1 a B- must."""
    tags = counts.tags
    if not is_iob(tags):
        return None
    types = np.array([tag[1:] if tag != "O" else "O" for tag in tags] + ["O", "O"])
    continues = types[:, None] == types
    opening = (counts.previous != counts.gap) & ~continues[counts.previous, counts.tag]
    openings = group_sum(counts.weight[opening], counts.tag[opening], len(tags))
    begun, inside = (sum(n for tag, n in zip(tags, openings) if tag[0] == mark) for mark in "BI")
    free = "B" if begun >= inside else "I"
    index = {tag: number for number, tag in enumerate(tags)}
    opener = ints(
        index[tag] if tag == "O" else index.get(free + tag[1:], index[tag]) for tag in tags
    )
    is_free = np.append(opener == np.arange(len(tags)), True)
    return SpanRules(continues[:-1, :-1] | is_free, opener)


def parts_of(tag: str) -> list[str]:
    """NOUN|Case=Nom, nn-tl and pps+bez have two parts each."""
    pattern = r"\|" if "|" in tag or "=" in tag else r"(?<=.)[-+.:](?=.)"
    return re.split(pattern, tag)


def part_matrix(tags: Sequence[str], frequency: Floats) -> Floats | None:
    """(parts, T) ones where a tag has a part; None if the tag set is small enough to need none.

    A classifier with a weight for each part learns "plural" once, not once for each plural tag.
    The commonest tags are also parts by themselves.
    """
    if len(tags) <= MAX_GROUPS:
        return None
    members: dict[str, list[int]] = {}
    for number, tag in enumerate(tags):
        for part in {*parts_of(tag)}:
            members.setdefault(part, []).append(number)
    alone = {(number,) for number in np.argsort(-frequency, kind="stable")[:MAX_GROUPS].tolist()}
    columns = sorted(alone | {tuple(numbers) for numbers in members.values()})
    columns.sort(key=lambda numbers: -frequency[list(numbers)].sum())
    matrix = np.zeros((min(len(columns), 4 * MAX_GROUPS), len(tags)), np.float32)
    for row, numbers in zip(matrix, columns):
        row[list(numbers)] = 1
    return matrix


def tag_groups(tags: Sequence[str], frequency: Floats) -> Ints:
    """(T + 1,) At most MAX_GROUPS groups and the boundary's: rare tags join by their first part."""
    if len(tags) <= MAX_GROUPS:
        return np.arange(len(tags) + 1)
    commonest = set(np.argsort(-frequency, kind="stable")[: MAX_GROUPS * 2 // 3].tolist())
    labels = [
        (tag, True) if n in commonest else (parts_of(tag)[0], False) for n, tag in enumerate(tags)
    ]
    sizes: Counter[tuple[str, bool]] = Counter()
    for label, count in zip(labels, frequency.tolist()):
        sizes[label] += count
    group = {label: number for number, (label, _) in enumerate(sizes.most_common(MAX_GROUPS - 1))}
    return ints([*(group.get(label, len(group)) for label in labels), len(group) + 1])
