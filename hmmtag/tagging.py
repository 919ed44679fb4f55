"""Put tags, and whatever else was asked for, on a batch of sentences."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from hmmtag.arrays import Floats, flatten, log, offsets_of, split
from hmmtag.corpus.probabilities import printed
from hmmtag.corpus.sentence import Sentence, batched
from hmmtag.errors import ImpossibleSentenceError, InputError, ModelError, quoted
from hmmtag.lattice.forward_backward import Posteriors, forward, posteriors
from hmmtag.lattice.graph import (
    DEFAULT,
    EXACT,
    WIDE,
    Candidates,
    Lattice,
    Pruning,
    Scores,
    Transitions,
    for_sums,
)
from hmmtag.lattice.nbest import nbest
from hmmtag.lattice.viterbi import viterbi
from hmmtag.models.base import Allowed, Generative, Model
from hmmtag.models.dictionary import other_spellings
from hmmtag.progress import Progress, silent

MAX_NBEST = 1000


class Search(NamedTuple):
    """How to choose tags, and what to report beside them."""

    pruning: Pruning | None = None  # None for the model's own
    by_posterior: bool = False
    lexicon: Mapping[str, tuple[int, ...]] = {}  # word -> the only tags it may take
    keep_tags: bool = False
    probs: bool = False
    nbest: int = 0
    as_json: bool = False  # also say which words are known, and print probabilities as JSON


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


def impossible(sentence: Sentence, position: int) -> ImpossibleSentenceError:
    words = sentence.words
    where = f"at word {position + 1}" if position < len(words) else "at the end, after"
    return ImpossibleSentenceError(
        f"{sentence.place}: the model cannot generate this sentence: every path dies {where} "
        f"{quoted(words[min(position, len(words) - 1)])}; use a smoothed model, or allow more tags"
    )


def lattice_of(
    model: Model, sentences: Sequence[Sentence], search: Search, pruning: Pruning
) -> Lattice:
    words = flatten([sentence.words for sentence in sentences])
    lengths = [len(sentence.words) for sentence in sentences]
    return model.lattice(words, lengths, pruning.cutoff, _allowed(model, sentences, words, search))


def _allowed(
    model: Model, sentences: Sequence[Sentence], words: list[str], search: Search
) -> Allowed:
    allowed = {}
    if lexicon := search.lexicon:
        spellings = {word: (word, *other_spellings(word)) for word in set(words)}
        listed = {
            w: next((lexicon[s] for s in ways if s in lexicon), ()) for w, ways in spellings.items()
        }
        allowed = {token: listed[word] for token, word in enumerate(words) if listed[word]}
    if search.keep_tags:
        index: dict[str | None, tuple[int]] = {tag: (n,) for n, tag in enumerate(model.tags)}
        given = chain.from_iterable(map(Sentence.tag_list, sentences))
        allowed |= {token: index[tag] for token, tag in enumerate(given) if tag in index}
    return allowed


def _tag_living(
    model: Model, sentences: list[Sentence], search: Search, pruning: Pruning
) -> list[tuple[Sentence, int]]:
    """Returns the sentences that have no path, each with the position where it died."""
    lattice = lattice_of(model, sentences, search, pruning)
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
        known = model.known([word for sentence in sentences for word in sentence.words])
        for sentence, flags in zip(sentences, split(known.tolist(), lengths)):
            sentence.known = flags

    names = np.array([*model.tags, None], object)[tags].tolist()
    living = [pair for n, pair in enumerate(zip(sentences, split(names, lengths))) if n not in died]
    if search.nbest:
        _add_nbest(model, living, search, pruning)
    for sentence, chosen in living:
        sentence.tags = _with_kept(sentence, chosen) if search.keep_tags else chosen
    return [(sentences[number], position) for number, position in sorted(died.items())]


def _with_kept(sentence: Sentence, chosen: list[Any]) -> list[Any]:
    """A given tag stays even if the model has never heard of it."""
    return [given or tag for given, tag in zip(sentence.tag_list(), chosen)]


def _posterior_lattice(model: Model, found: Posteriors, lengths: Sequence[int]) -> Lattice:
    """Its best path has the most tags right on average, among paths that keep IOB's rules."""
    size = len(model.tags) + 1
    table = np.zeros((size, size)) if model.valid_pairs is None else log(1.0 * model.valid_pairs)
    candidates = Candidates.listed(size - 1, np.diff(found.offsets), found.tag, found.probability)
    scores = Scores.plain(candidates, Transitions.first_order(table))
    return Lattice(scores, np.arange(1, len(found.offsets)), lengths)


def _add_nbest(
    model: Model, tagged: list[tuple[Sentence, list[str]]], search: Search, pruning: Pruning
) -> None:
    """Each sentence comes with its Viterbi tags, which stay the first of its n-best."""
    sentences = [sentence for sentence, _ in tagged]
    if pruning == DEFAULT:
        # A beam that finds the best path loses runners-up, so look wider, and wider still for more.
        _find_nbest(model, sentences, search, WIDE)
        short = [one for one in sentences if len(one.nbest or ()) < search.nbest]
        _find_nbest(model, short, search, EXACT._replace(max_states=MAX_NBEST))
        sentences = [one for one, tags in tagged if not one.nbest or one.nbest[0][0] != tags]
    _find_nbest(model, sentences, search, pruning)
    for sentence, _ in tagged if search.keep_tags else ():
        sentence.nbest = [
            (_with_kept(sentence, tags), score) for tags, score in sentence.nbest or ()
        ]


def _find_nbest(model: Model, sentences: list[Sentence], search: Search, pruning: Pruning) -> None:
    for batch in batched(sentences, 10_000):
        lattice = lattice_of(model, batch, search, pruning)
        # An HMM's scores are P(words, tags); the others' become P(tags | words).
        totals = (
            _word_costs(model, batch)
            if isinstance(model, Generative)
            else forward(lattice, pruning)
        )
        for sentence, paths, total in zip(
            batch, nbest(lattice, pruning, search.nbest), totals.tolist()
        ):
            sentence.nbest = [
                ([model.tags[tag] for tag in tags], score - total) for tags, score in paths
            ]


def _word_costs(model: Generative, sentences: Sequence[Sentence]) -> Floats:
    costs = model.word_costs([word for sentence in sentences for word in sentence.words])
    return np.add.reduceat(costs, offsets_of([len(sentence.words) for sentence in sentences])[:-1])


def generative(model: Model, job: str) -> Generative:
    if not isinstance(model, Generative):
        raise ModelError(
            f"a {model.options.method} model gives no probability to words, only to their tags, "
            f"so it cannot {job}; use an hmm, tnt or TOML model"
        )
    return model


def thorough(model: Model) -> Pruning:
    """The pruning for sums over paths, where what is dropped is lost from the result."""
    return EXACT if model.pruning == EXACT else WIDE


def log_probabilities(model: Generative, sentences: Sequence[Sentence], pruning: Pruning) -> Floats:
    """log P(words) for each sentence, summed over its tag sequences; -inf if it is impossible."""
    totals = forward(lattice_of(model, sentences, Search(), pruning), pruning)
    if len(dead := np.isinf(totals).nonzero()[0]) and pruning != EXACT:
        again = [sentences[number] for number in dead.tolist()]
        totals[dead] = forward(lattice_of(model, again, Search(), EXACT), EXACT)
    return totals - _word_costs(model, sentences)


def predictions(
    model: Model, sentences: list[Sentence], search: Search, progress: Progress = silent
) -> list[str | None]:
    """The model's tag for each word, leaving the sentences as they are."""
    copies = [Sentence(sentence.words) for sentence in sentences]
    batches = list(batched(copies, 50_000))
    for batch in progress(batches, "tagging", len(batches)):
        tag_sentences(model, batch, search)
    return [tag for sentence in copies for tag in sentence.tag_list()]


def judge_on(dev: Iterable[Sentence]) -> Callable[[Model], float]:
    """A function that gives a model's accuracy on these sentences."""
    sentences = list(dev)
    gold = [tag for sentence in sentences for tag in sentence.tag_list()]
    if not (tagged := len(gold) - gold.count(None)):
        raise InputError("the dev set has no tagged words; check its path and --column")

    def accuracy(model: Model) -> float:
        predicted = predictions(model, sentences, Search())
        return sum(right == tag for right, tag in zip(gold, predicted) if right) / tagged

    return accuracy
