"""The n best tag sequences of each sentence."""

import numpy as np

from hmmtag.arrays import Floats, owners_of
from hmmtag.categorical import MISSING
from hmmtag.corpus.batch import Batch, ScoredTags
from hmmtag.lattice.forward_backward import forward
from hmmtag.lattice.graph import DEFAULT, EXACT, WIDE, Pruning
from hmmtag.lattice.nbest import nbest
from hmmtag.models.base import Generative, Model
from hmmtag.pipeline.likelihood import log_probabilities, pruning_for_totals, sentence_costs
from hmmtag.pipeline.search import MAX_NBEST, Search

TOKENS_AT_ONCE = 10_000  # the search keeps every edge


def nbest_lists(
    model: Model, batch: Batch, tagged: Batch, search: Search, pruning: Pruning
) -> list[list[ScoredTags]]:
    """The tags that a sentence has in `tagged` stay the first of its list."""
    lists: list[list[ScoredTags]] = [[] for _ in batch.lengths]

    def find(sentences: list[int], width: Pruning) -> None:
        parts = batch.select(sentences).parts(TOKENS_AT_ONCE)
        found = (paths for part in parts for paths in _paths(model, part, search, width))
        for sentence, paths in zip(sentences, found):
            lists[sentence] = paths

    deaths = tagged.died or [None] * len(lists)
    wanted = [sentence for sentence, position in enumerate(deaths) if position is None]
    if pruning == DEFAULT:
        # A beam that finds the best path loses runners-up, so look wider, and wider still for more.
        find(wanted, WIDE)
        short = [sentence for sentence in wanted if len(lists[sentence]) < search.nbest]
        find(short, EXACT._replace(max_states=MAX_NBEST))
        chosen = batch.by_sentence(tagged.given_tags.tolist())
        wanted = [one for one in wanted if not lists[one] or lists[one][0][0] != chosen[one]]
    find(wanted, pruning)
    return lists


def _paths(model: Model, batch: Batch, search: Search, pruning: Pruning) -> list[list[ScoredTags]]:
    lattice = search.lattice(model, batch, pruning)
    if isinstance(model, Generative):
        totals = _joint_totals(model, batch, pruning)  # scores become P(words, tags)
    else:
        totals = forward(lattice, pruning)  # scores become P(tags | words)
    kept = batch.given_tags.tolist() if search.keep_tags else [None] * batch.size
    found = nbest(lattice, pruning, search.nbest)
    return [
        [
            ([keep or model.tags[tag] for keep, tag in zip(given, tags)], score - total)
            for tags, score in paths
        ]
        for given, paths, total in zip(batch.by_sentence(kept), found, totals.tolist())
    ]


def _joint_totals(model: Generative, batch: Batch, pruning: Pruning) -> Floats:
    """Where other forms were looked up, the paths share out the written words' probability."""
    totals = sentence_costs(model, batch)
    if model.lookup_forms is None:
        return totals
    as_looked_up = model.lookup_forms(batch)
    differs = as_looked_up.words.array() != batch.words.array()
    if as_looked_up.case_variants:
        differs |= as_looked_up.case_variants.codes != MISSING
    changed = np.unique(owners_of(batch.lengths)[differs])
    if len(changed):
        wide = pruning_for_totals(model) if pruning == DEFAULT else pruning
        summed = forward(model.lattice(as_looked_up.select(changed), wide.cutoff), wide)
        written = log_probabilities(model, batch.select(changed), wide)
        both = np.isfinite(summed) & np.isfinite(written)
        totals[changed[both]] = summed[both] - written[both]
    return totals
