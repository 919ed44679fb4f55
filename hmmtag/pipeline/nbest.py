"""Put the n best tag sequences on sentences."""

from hmmtag.corpus.sentence import Sentence, batched
from hmmtag.lattice.forward_backward import forward
from hmmtag.lattice.graph import DEFAULT, EXACT, WIDE, Pruning
from hmmtag.lattice.nbest import nbest
from hmmtag.models.base import Generative, Model
from hmmtag.pipeline.likelihood import sentence_costs
from hmmtag.pipeline.search import MAX_NBEST, Search

TOKENS_AT_ONCE = 10_000  # the search keeps every edge


def add_nbest(
    model: Model, tagged: list[tuple[Sentence, list[str]]], search: Search, pruning: Pruning
) -> None:
    """Each sentence comes with the tags that it is to get, which stay the first of its n-best."""
    sentences = [sentence for sentence, _ in tagged]
    if pruning == DEFAULT:
        # A beam that finds the best path loses runners-up, so look wider, and wider still for more.
        _find(model, sentences, search, WIDE)
        short = [one for one in sentences if len(one.nbest or ()) < search.nbest]
        _find(model, short, search, EXACT._replace(max_states=MAX_NBEST))
        sentences = [one for one, tags in tagged if not one.nbest or one.nbest[0][0] != tags]
    _find(model, sentences, search, pruning)


def _find(model: Model, sentences: list[Sentence], search: Search, pruning: Pruning) -> None:
    for batch in batched(sentences, TOKENS_AT_ONCE):
        lattice = search.lattice(model, batch, pruning)
        if isinstance(model, Generative):
            totals = sentence_costs(model, batch)  # scores become P(words, tags)
        else:
            totals = forward(lattice, pruning)  # scores become P(tags | words)
        found = nbest(lattice, pruning, search.nbest)
        for sentence, paths, total in zip(batch, found, totals.tolist()):
            sentence.nbest = [
                (search.with_kept(sentence, [model.tags[tag] for tag in tags]), score - total)
                for tags, score in paths
            ]
