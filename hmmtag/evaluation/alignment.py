"""Lining up two annotations of one text, which may differ in a few of their words."""

from difflib import SequenceMatcher

WINDOWS = (30, 300, 3000, 30_000)  # words ahead, in which the two are to meet again
AGREEING = 4  # words in a row, which show that they have met


def aligned(ours: list[str], theirs: list[str]) -> list[tuple[int, int]]:
    """The places of the words that both have."""
    pairs, here, there = list[tuple[int, int]](), 0, 0
    while here < len(ours) and there < len(theirs):
        if ours[here] == theirs[there]:
            pairs.append((here, there))
            here, there = here + 1, there + 1
            continue
        if not (found := _up_to_meeting(ours, theirs, here, there)):
            break
        pairs += found
        here, there = found[-1][0] + 1, found[-1][1] + 1
    return pairs


def _up_to_meeting(
    ours: list[str], theirs: list[str], here: int, there: int
) -> list[tuple[int, int]]:
    for size in WINDOWS:
        matcher = SequenceMatcher(None, ours[here : here + size], theirs[there : there + size])
        pairs = []
        for first, second, length in matcher.get_matching_blocks():
            pairs += [(here + first + n, there + second + n) for n in range(length)]
            if length >= AGREEING:
                return pairs
        if here + size >= len(ours) and there + size >= len(theirs):
            return pairs
    return []
