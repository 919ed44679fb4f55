"""Put tags, and whatever else was asked for, on sentences."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from hmmtag.arrays import split
from hmmtag.corpus.formats.probabilities import printed
from hmmtag.corpus.sentence import Sentence, batched, flat
from hmmtag.errors import ImpossibleSentenceError, InputError
from hmmtag.lattice.forward_backward import Posteriors, posteriors
from hmmtag.lattice.graph import EXACT, Candidates, Lattice, Pruning, Scores, Transitions, for_sums
from hmmtag.lattice.viterbi import viterbi
from hmmtag.models.base import Model
from hmmtag.pipeline.nbest import add_nbest
from hmmtag.pipeline.search import Search, impossible
from hmmtag.progress import Progress, silent


def tag_sentences(
    model: Model, sentences: list[Sentence], search: Search
) -> list[ImpossibleSentenceError]:
    """Tags the sentences in place. An impossible one is left without tags, and reported."""
    pruning, dead = search.pruning or model.pruning, []
    for batch in batched(sentences, model.batch_tokens):
        lost = _tag_living(model, batch, search, pruning)
        if lost and pruning != EXACT:  # pruning may have cut the only path
            lost = _tag_living(model, [sentence for sentence, _ in lost], search, EXACT)
        dead += lost
    for sentence, _ in dead:
        sentence.tags = sentence.tags if search.keep_tags else None
        sentence.probs, sentence.nbest = [] if search.probs else None, [] if search.nbest else None
    return [impossible(sentence, position) for sentence, position in dead]


def _tag_living(
    model: Model, sentences: list[Sentence], search: Search, pruning: Pruning
) -> list[tuple[Sentence, int]]:
    """Returns the sentences that have no path, each with the position where it died."""
    lattice = search.lattice(model, sentences, pruning)
    lengths, (tags, died) = lattice.lengths, viterbi(lattice, pruning)
    if search.probs or search.by_posterior:
        found = posteriors(lattice, for_sums(pruning))
        died = dict.fromkeys(np.isinf(found.log_total).nonzero()[0].tolist(), 0) | died
        if search.by_posterior:
            tags = viterbi(_posterior_lattice(model, found, lengths), EXACT).tags
        if search.probs:
            texts = printed(*found[1:], model.tags, search.as_json)
            for sentence, probs in zip(sentences, split(texts, lengths)):
                sentence.probs = probs
    if search.as_json:
        known = model.known(flat(sentences)[0]).tolist()
        for sentence, flags in zip(sentences, split(known, lengths)):
            sentence.known = flags

    names = split(np.array([*model.tags, None], object)[tags].tolist(), lengths)
    living = [
        (sentence, search.with_kept(sentence, chosen))
        for number, (sentence, chosen) in enumerate(zip(sentences, names))
        if number not in died
    ]
    if search.nbest:
        add_nbest(model, living, search, pruning)
    for sentence, chosen in living:
        sentence.tags = chosen
    return [(sentences[number], position) for number, position in sorted(died.items())]


def _posterior_lattice(model: Model, found: Posteriors, lengths: Sequence[int]) -> Lattice:
    """Its best path has the most tags right on average, among paths that keep IOB's rules."""
    sizes = np.diff(found.offsets)
    candidates = Candidates.listed(len(model.tags), sizes, found.tag, found.probability)
    scores = Scores.plain(candidates, Transitions.first_order(model.penalty))
    return Lattice(scores, np.arange(1, len(found.offsets)), lengths)


def predictions(
    model: Model, sentences: list[Sentence], search: Search, progress: Progress = silent
) -> list[str | None]:
    """The model's tag for each word, leaving the sentences as they are."""
    copies = [Sentence(sentence.words) for sentence in sentences]
    batches = list(batched(copies, 50_000))
    for batch in progress(batches, "tagging", len(batches)):
        tag_sentences(model, batch, search)
    return [tag for sentence in copies for tag in sentence.tag_list()]


def accuracy_on(dev: Iterable[Sentence]) -> Callable[[Model], float]:
    """A function that gives a model's accuracy on these sentences."""
    sentences = list(dev)
    gold = [tag for sentence in sentences for tag in sentence.tag_list()]
    if not (tagged := len(gold) - gold.count(None)):
        raise InputError("the dev set has no tagged words; check its path and --column")

    def accuracy(model: Model) -> float:
        predicted = predictions(model, sentences, Search())
        return sum(right == tag for right, tag in zip(gold, predicted) if right) / tagged

    return accuracy
