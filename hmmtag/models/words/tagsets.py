"""Structure in a tag set: spans, the parts of compound tags, and groups of similar tags."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import (
    Bools,
    Floats,
    Ints,
    flatten,
    group_sum,
    ints,
    normalised,
    owners_of,
    tally,
)
from hmmtag.categorical import Categorical
from hmmtag.models.words.counts import Counts

MAX_GROUPS, MAX_PARTS, ROUNDS = 64, 300, 10
OWN_PARTS = 0.5  # the weight of a tag's own parts, beside those of each neighbour
SLIPS = 0.05  # the share of span tags that may break a scheme, in a corpus that follows it
SPAN_TAG = re.compile("O|[BI](-.+)?|[ESLU]-.+")
# BILOU is BIOES by other letters: L is E, the end of a span, and U is S, a single word.
AS_BIOES = {"L": "E", "U": "S"}


def marks_spans(tags: Sequence[str]) -> bool:
    """Whether the tags are IOB, BIOES or BILOU."""
    return all(map(SPAN_TAG.fullmatch, tags)) and set(tags) != {"O"}


def position_of(tag: str) -> str:
    """B, I, O, E or S."""
    return AS_BIOES.get(tag[0], tag[0])


class SpanRules(NamedTuple):
    allowed: Bools  # (T + 1, T + 1) may this tag follow that one?
    opener: Ints  # (T,) a tag like it that keeps a path valid wherever the word stands


def span_rules(counts: Counts) -> SpanRules | None:
    """For tags that mark spans."""
    if not marks_spans(counts.tags):
        return None
    if any(position_of(tag) in "ES" for tag in counts.tags):
        return _closed_span_rules(counts)
    return _iob_rules(counts)


def _closed_span_rules(counts: Counts) -> SpanRules | None:
    """After B or I comes I or E of the same type, and those come nowhere else."""
    tags = counts.tags
    positions = np.array([*map(position_of, tags), "O"])
    types = np.array([*(tag[1:] for tag in tags), ""])
    is_open, goes_on = np.isin(positions, ["B", "I"]), np.isin(positions, ["I", "E"])
    continues = is_open[:, None] & goes_on & (types[:, None] == types)
    allowed = continues | (~is_open[:, None] & ~goes_on)
    seen = (counts.previous != counts.gap) & (positions[counts.tag] != "O")
    is_broken = ~allowed[counts.previous[seen], counts.tag[seen]]
    if counts.weight[seen][is_broken].sum() > SLIPS * counts.weight[seen].sum():
        return None  # the corpus has a scheme of its own, such as IOE
    singles = {tag[1:]: number for number, tag in enumerate(tags) if position_of(tag) in "SO"}
    opener = ints(singles.get(tag[1:], singles.get("", number)) for number, tag in enumerate(tags))
    return SpanRules(allowed, opener)


def _iob_rules(counts: Counts) -> SpanRules:
    """In IOB2 an I- must continue a span of its type; in IOB1 a B- must."""
    tags = counts.tags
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


def learned_groups(counts: Counts) -> Ints | None:
    """(T + 1,) as `tag_groups`, by k-means on the company that the tags keep; None if they are few.

    A tag is described by the parts of the tags before it, of those after it, and of itself.
    """
    size = len(counts.tags)
    if size <= MAX_GROUPS:
        return None
    names, part = Categorical.of(
        flatten(parts := [sorted({*parts_of(tag)}) for tag in counts.tags])
    )
    has_part = np.zeros((size + 2, len(names) + 1), np.float32)  # the boundary is a part too
    has_part[owners_of(list(map(len, parts))), part] = has_part[size, -1] = 1
    has_part = has_part[:, np.argsort(-has_part.sum(0), kind="stable")[:MAX_PARTS]]
    frequency = group_sum(counts.weight, counts.tag, size)
    company = [
        tally(counts.tag, neighbour, counts.weight, (size, size + 2)) @ has_part
        for neighbour in (counts.previous, counts.next)
    ]
    profile = np.hstack([*company, OWN_PARTS * frequency[:, None] * has_part[:size]])
    profile /= np.sqrt(frequency + 1e-9)[:, None]  # or the commonest tags would be each centre
    centres = profile[np.argsort(-frequency, kind="stable")[:MAX_GROUPS]]
    for _ in range(ROUNDS):
        group = (profile @ np.log(normalised(centres + 1e-3)).T).argmax(1)
        centres = np.eye(MAX_GROUPS)[group].T @ profile
    group = np.unique(group, return_inverse=True)[1]
    return np.append(group, group.max() + 1)
