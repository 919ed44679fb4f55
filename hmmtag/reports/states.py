"""Hidden states, shown by their commonest words."""

from functools import lru_cache

import numpy as np

from hmmtag.arrays import group_sum
from hmmtag.models.base import Model
from hmmtag.models.hmm.table import TableHmm

MOST_WORDS = 8


@lru_cache(maxsize=1)
def describe_states(model: Model) -> list[tuple[float, list[str]]]:
    """For each state: its share of its tag's uses, and its commonest words in any letter case."""
    if isinstance(model, TableHmm):
        ranked = np.argsort(-model.tables.emission[: len(model.tags)], kind="stable")
        return [
            (1.0, [model.symbols[word] for word in words[:MOST_WORDS] if row[word]])
            for words, row in zip(ranked, model.tables.emission)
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


def state_names(model: Model, most_words: int) -> list[str]:
    """Such as "AUX: will, can, would". A tag that is one state is its own name."""
    if not model.states.is_split:
        return model.tags
    sizes = np.diff(model.states.first)
    return [
        model.tags[tag] + f": {', '.join(words[:most_words])}" * bool(sizes[tag] > 1)
        for tag, (_, words) in zip(model.states.tag.tolist(), describe_states(model))
    ]
