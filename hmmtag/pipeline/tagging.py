"""The tagging stage: put tags, and whatever else was asked for, on a batch."""

from collections.abc import Callable, Iterable

import numpy as np

from hmmtag.arrays import Bools, Ints, offsets_of, owners_of
from hmmtag.categorical import MISSING, Categorical
from hmmtag.corpus.batch import Batch, Probabilities
from hmmtag.errors import InputError
from hmmtag.lattice.forward_backward import Posteriors, posteriors
from hmmtag.lattice.graph import EXACT, Candidates, Lattice, Pruning, Scores, Transitions, for_sums
from hmmtag.lattice.one_sentence import best_path
from hmmtag.lattice.viterbi import viterbi
from hmmtag.models.base import Model
from hmmtag.models.lookup.model import LookupModel
from hmmtag.pipeline.nbest import nbest_lists
from hmmtag.pipeline.search import Search
from hmmtag.progress import Progress, silent


def tag(model: Model, batch: Batch, search: Search) -> Batch:
    """An impossible sentence gets no tags, and is marked in `died`."""
    batch = model.with_spellings(batch)
    if batch.size > model.batch_tokens:
        parts = batch.parts(model.batch_tokens)
        return Batch.joined([_tag_part(model, part, search) for part in parts])
    return _tag_part(model, batch, search) if batch.size else batch


def tag_one(model: Model, words: list[str]) -> list[str] | None:
    """The tags that `tag` gives one sentence, with no arrays made; None where it takes `tag`."""
    if not isinstance(model, LookupModel) or (
        model.respeller and not model.respeller.leaves_alone(words)
    ):
        return None
    keys = model.lookup_forms.keys(words) if model.lookup_forms else words
    if keys is None:
        return None
    scores, numbers = model.entries(model.pruning.cutoff).look_up(keys)
    path = best_path(scores, [number + 1 for number in numbers], model.pruning)
    return list(map(model.tags.__getitem__, path)) if path else None


def _tag_part(model: Model, batch: Batch, search: Search) -> Batch:
    pruning = search.pruning or model.pruning
    tagged = _decode(model, batch, search, pruning)
    if tagged.died is None or pruning == EXACT:
        return tagged
    # Pruning may have cut a sentence's only path, so search those again in full.
    dead = np.array([position is not None for position in tagged.died])
    retried = _decode(model, batch.select(dead.nonzero()[0]), search, EXACT)
    both = Batch.joined([tagged.select((~dead).nonzero()[0]), retried])
    return both.select(np.argsort(np.argsort(dead, kind="stable")))


def _decode(model: Model, batch: Batch, search: Search, pruning: Pruning) -> Batch:
    lattice = search.lattice(model, batch, pruning)
    best, died = viterbi(lattice, pruning)
    found = None
    if search.probs or search.by_posterior:
        found = posteriors(lattice, for_sums(pruning))
        died = dict.fromkeys(np.isinf(found.log_total).nonzero()[0].tolist(), 0) | died
        if search.by_posterior:
            best = viterbi(_posterior_lattice(model, found, batch.lengths), EXACT).tags

    deaths = None
    if died:
        deaths = list(map(died.get, range(len(batch.lengths))))
        is_dead = np.isin(owners_of(batch.lengths), list(died))
        best = np.where(is_dead, MISSING, best)
    tags = search.with_kept(batch, Categorical(model.tags, best))
    tagged = batch._replace(tags=tags, died=deaths)
    if found and search.probs:
        tagged = tagged._replace(probs=_rank(model, found, best != MISSING))
    if search.known:
        tagged = tagged._replace(known=model.known(batch.words.values).take(batch.words.codes))
    if search.nbest:
        tagged = tagged._replace(nbest=nbest_lists(model, batch, tagged, search, pruning))
    return tagged


def _rank(model: Model, found: Posteriors, is_tagged: Bools) -> Probabilities:
    """Each token's tags, likeliest first; none in an impossible sentence."""
    sizes = np.diff(found.offsets)
    token = owners_of(sizes)
    order = np.argsort(2.0 * token - found.probability, kind="stable")
    order = order[is_tagged[token] & (found.probability[order] > 0)]
    offsets = offsets_of(np.bincount(token[order], minlength=len(sizes)))
    probability = np.minimum(found.probability[order], 1)  # rounding can pass 1 by a hair
    return Probabilities(model.tags, offsets, found.tag[order], probability)


def _posterior_lattice(model: Model, found: Posteriors, lengths: Ints) -> Lattice:
    """Its best path has the most tags right on average, among paths that keep IOB's rules."""
    sizes = np.diff(found.offsets)
    candidates = Candidates.listed(len(model.tags), sizes, found.tag, found.probability)
    scores = Scores.plain(candidates, Transitions.first_order(model.penalty))
    return Lattice(scores, np.arange(1, len(found.offsets)), lengths)


def predictions(
    model: Model, batch: Batch, search: Search, progress: Progress = silent
) -> list[str | None]:
    """The model's tag for each word."""
    parts = list(batch.parts(50_000))
    tagged = (tag(model, part, search) for part in progress(parts, "tagging", len(parts)))
    return [name for part in tagged for name in part.given_tags.tolist()]


def accuracy_on(dev: Iterable[Batch]) -> Callable[[Model], float]:
    """A function that gives a model's accuracy on these sentences."""
    batch = Batch.joined([one._replace(rows=None) for one in dev])
    gold: list[str | None] = batch.given_tags.tolist()
    tagged = len(gold) - gold.count(None)
    if not tagged:
        raise InputError("the dev set has no tagged words; check its path and --column")

    def accuracy(model: Model) -> float:
        predicted = predictions(model, batch, Search())
        return sum(right == name for right, name in zip(gold, predicted) if right) / tagged

    return accuracy
