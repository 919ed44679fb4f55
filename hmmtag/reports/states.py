"""Hidden states, shown by their commonest words."""

from functools import lru_cache

import numpy as np

from hmmtag.arrays import group_sum
from hmmtag.models.base import Model
from hmmtag.models.hmm.matrices import MatrixHmm

MOST_WORDS, IN_A_NAME = 8, 3


@lru_cache(maxsize=1)
def describe_states(model: Model) -> list[tuple[float, list[str]]]:
    """For each state: its share of its tag's uses, and its commonest words in any letter case."""
    if isinstance(model, MatrixHmm):
        ranked = np.argsort(-model.matrices.emission[: len(model.tags)], kind="stable")
        return [
            (1.0, [model.symbols[word] for word in words[:MOST_WORDS] if row[word]])
            for words, row in zip(ranked, model.matrices.emission)
        ]
    pairs, states = model.full_dictionary, model.states
    state = states.of(pairs.words, pairs.word, pairs.tag)
    uses = group_sum(pairs.count, state, len(states.names))
    shares = uses / np.maximum(pairs.tag_count.take(states.tag), 1e-9)
    order = np.argsort(-pairs.count, kind="stable")
    described = []
    for number, share in enumerate(shares.tolist()):
        words: dict[str, str] = {}
        for word in pairs.word[order[state[order] == number][: 3 * MOST_WORDS]].tolist():
            words.setdefault(pairs.words[word].lower(), pairs.words[word])
        described.append((share, list(words.values())[:MOST_WORDS]))
    return described


def state_names(model: Model) -> dict[str, str]:
    """Short names such as "AUX2", each with what it stands for: "AUX: will, can, would".

    A tag that is one state keeps its name, which needs no explanation.
    """
    if not model.states.is_split:
        return dict.fromkeys(model.tags, "")
    states, names = model.states, {}
    for state, (_, words) in enumerate(describe_states(model)):
        number = states.tag[state]
        tag, (first, stop) = model.tags[number], states.first[number : number + 2]
        name = tag if stop - first == 1 else f"{tag}{state - first + 1}"
        while name in names or (name != tag and name in model.tags):
            name += "'"
        names[name] = "" if name == tag else f"{tag}: {', '.join(words[:IN_A_NAME])}"
    return names
