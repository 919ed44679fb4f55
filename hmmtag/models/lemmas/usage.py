"""What a text with no lemmas can teach: how common each lemma is, and each cell of a paradigm.

A text shows only forms. The lexicon says which lemmas and cells each form may be, and EM fits

    P(form | tag) = Σ P(lemma | tag) · P(cell | tag)

"Eis" is then the plain word, and not the rare genitive of the common "Ei".
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np

from hmmtag.arrays import as_ints, group_sum
from hmmtag.categorical import Categorical
from hmmtag.fields import Fields
from hmmtag.lexicon.lookup import LAST_PART_ONLY
from hmmtag.models.lemmas.attested import Pair
from hmmtag.models.lemmas.edits import ListedEdits
from hmmtag.models.lemmas.listed import TRUSTED, ListedLemmas
from hmmtag.spelling import loosely

ROUNDS = 8
FEWEST_USES, TOKENS_PER_USE = 2, 400_000  # a lemma that is kept has 2, and one in 400,000 tokens
MOST_USES = 5  # one form counts no more than this for its cell, or a few words would decide all


class Usage(NamedTuple):
    lemmas: Mapping[str, int]  # uses, by `key_of` a loose lemma; an unlisted word is its own lemma
    cells: Mapping[str, int]  # uses, by `key_of` the name of a label
    edits: ListedEdits

    def uses_of(self, lemma: str, tag: str) -> int:
        """Before format 5, a lemma was counted under all its tags together."""
        return self.lemmas.get(key_of(lemma, tag)) or self.lemmas.get(lemma, 0)

    @classmethod
    def learn(cls, counts: Mapping[Pair, float], listed: ListedLemmas) -> Self:
        uses: dict[str, float] = defaultdict(float)
        readings: list[tuple[int, str, str]] = []  # a form's number, a lemma and a cell
        entries = listed.entries([word for word, _ in counts])
        for number, (((word, tag), count), own) in enumerate(zip(counts.items(), entries)):
            trusted = {
                (number, key_of(one.loose_lemma, tag), key_of(cell, tag))
                for one in own
                if one.fit < LAST_PART_ONLY and listed.trust(one, tag) > TRUSTED / 2
                for cell in listed.cells_in(one.label_set)
            }
            readings += sorted(trusted)
            if not trusted and (word.islower() or tag == "NOUN"):
                uses[key_of(loosely(word), tag)] += count
        cells: dict[str, int] = {}
        if readings:
            lemmas, cells = _by_em(readings, list(counts.values()))
            for key, count in lemmas.items():
                uses[key] += count
        least = max(FEWEST_USES, sum(counts.values()) / TOKENS_PER_USE)
        kept = {key: round(count) for key, count in sorted(uses.items()) if count >= least}
        return cls(kept, cells, ListedEdits.learn(listed.sample(), _by_labels(cells)))

    def fields(self) -> dict[str, Any]:
        return {"raw_uses": self.lemmas, "cells": self.cells, "endings": self.edits.table}

    @classmethod
    def restore(cls, fields: Fields) -> Self:
        lemmas, cells, endings = (
            fields.counts(name) if name in fields else {}
            for name in ("raw_uses", "cells", "endings")
        )
        return cls(lemmas, cells, ListedEdits(endings))


def key_of(name: str, tag: str) -> str:
    return f"{tag}\t{name}"


def _by_em(
    readings: list[tuple[int, str, str]], counts: list[float]
) -> tuple[dict[str, float], dict[str, int]]:
    """The expected uses of each lemma, and of each cell."""
    forms, lemma_keys, cell_keys = zip(*readings)
    # Each array is (readings,): the number of its form, of its lemma and of its cell.
    form = as_ints(forms)
    lemmas, lemma = Categorical.of(lemma_keys)
    cells, cell = Categorical.of(cell_keys)
    count, likelihood = np.array(counts).take(form), np.ones(len(form))
    for _ in range(ROUNDS):
        share = likelihood / group_sum(likelihood, form).take(form)
        lemma_uses = group_sum(share * count, lemma)
        cell_uses = group_sum(share * np.minimum(count, MOST_USES), cell)
        likelihood = (lemma_uses.take(lemma) + 0.1) * (cell_uses.take(cell) + 0.1)
    whole = {key: round(uses) for key, uses in zip(cells, cell_uses.tolist()) if uses >= 1}
    return dict(zip(lemmas, lemma_uses.tolist())), whole


def _by_labels(cells: Mapping[str, int]) -> dict[str, dict[str, int]]:
    by_labels: dict[str, dict[str, int]] = defaultdict(dict)
    for key, uses in cells.items():
        tag, _, labels = key.rpartition("\t")
        by_labels[labels][tag] = uses
    return by_labels
