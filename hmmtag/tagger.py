"""The facade: train, load, save, tag."""

import json
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypeAlias, overload

import numpy as np

from hmmtag.corpus import pairs
from hmmtag.corpus.block import Block, Layout, checked_column
from hmmtag.corpus.formats import plain
from hmmtag.corpus.sentence import MAX_TOKENS, Sentence, check_length, too_long
from hmmtag.corpus.source import with_lf
from hmmtag.errors import InputError, OptionError
from hmmtag.files import PathLike
from hmmtag.lattice.forward_backward import forward
from hmmtag.lattice.graph import EXACT, Lattice, matrix_lattice
from hmmtag.lattice.nbest import nbest
from hmmtag.lattice.one_sentence import best_path
from hmmtag.lattice.viterbi import viterbi
from hmmtag.models.lookup import LookupModel
from hmmtag.models.options import choose
from hmmtag.pipeline.likelihood import generative, log_probabilities, thorough
from hmmtag.pipeline.search import MAX_NBEST, Search, impossible
from hmmtag.pipeline.tagging import accuracy_on, tag_sentences
from hmmtag.storage import locations
from hmmtag.storage.model_file import LoadedModel, from_bytes, to_bytes

if TYPE_CHECKING:
    from conllu import TokenList
    from numpy.typing import ArrayLike

Tagged: TypeAlias = list[tuple[str, str]]


class Tagger:
    """A model, ready to use. Get one from `hmmtag.train` or `hmmtag.load`.

    Where a model cannot generate a sentence, tagging it raises `ImpossibleSentenceError`.
    """

    def __init__(self, loaded: LoadedModel) -> None:
        self._loaded, self._model = loaded, loaded.model
        self._model.prepare()

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (to_bytes(self._loaded),)

    def __repr__(self) -> str:
        return f"<hmmtag.Tagger {self._model.options.method}, {len(self._model.tags)} tags>"

    @property
    def tags(self) -> tuple[str, ...]:
        """The tag set, in the order of the columns that `decode_matrix` expects."""
        return tuple(self._model.tags)

    def save(self, path: PathLike) -> None:
        """Write the model file, whole or not at all, and never over a file that is not a model."""
        locations.save(self._loaded, path)

    @overload
    def tag(self, tokens: "TokenList") -> "TokenList": ...
    @overload
    def tag(self, tokens: Iterable[str]) -> Tagged: ...
    def tag(self, tokens: Any) -> Any:
        """(word, tag) for each word of one sentence; for a TokenList, a tagged copy."""
        words, model = _words(tokens), self._model
        if words and words is tokens and isinstance(model, LookupModel):  # quickest, in a loop
            scores, entries, _ = model.lattice(words, (len(words),), model.pruning.cutoff, {})
            if path := best_path(scores, entries, model.pruning):
                return list(zip(words, map(model.tags.__getitem__, path)))
        return self._result(tokens, self._tagged([Sentence(words, line=1)])[0])

    def tag_sents(self, sentences: Iterable[Any]) -> list[Any]:
        """As `tag` for each sentence, with the same results, but several times faster."""
        given = list(sentences)
        tagged = self._tagged([Sentence(_words(one), line=n) for n, one in enumerate(given, 1)])
        return list(map(self._result, given, tagged))

    def tag_text(self, text: str) -> list[Tagged]:
        """Split prose into sentences and words, and tag them."""
        if not isinstance(text, str):
            raise InputError("tag_text takes a string; for a list of words, use tag")
        block = Block(with_lf(text), Layout("text"), "<text>", 1, 0)
        sentences = list(map(check_length, plain.parse_text(block, self._loaded.tokeniser)))
        return [self._result(None, sentence) for sentence in self._tagged(sentences)]

    def probabilities(self, tokens: Iterable[str]) -> list[dict[str, float]]:
        """For each word, the probability of each tag given the whole sentence, likeliest first."""
        (sentence,) = self._tagged(
            [Sentence(_words(tokens), line=1)], Search(probs=True, as_json=True)
        )
        return [json.loads(f"{{{probs}}}") for probs in sentence.probs or ()]

    def nbest(self, tokens: Iterable[str], n: int) -> list[tuple[list[str], float]]:
        """Up to n tag sequences with their log probabilities, best first."""
        if not (isinstance(n, int) and 1 <= n <= MAX_NBEST):
            raise OptionError(f"n must be a whole number from 1 to the limit of {MAX_NBEST}")
        return self._tagged([Sentence(_words(tokens), line=1)], Search(nbest=n))[0].nbest or []

    def score(self, tokens: Iterable[str]) -> float:
        """The natural log of the sentence's probability under an HMM; -inf if it is impossible."""
        model, words = generative(self._model, "score a sentence"), _words(tokens)
        if not words:
            return -np.inf
        return float(log_probabilities(model, [Sentence(words)], thorough(model))[0])

    def decode_matrix(self, log_scores: "ArrayLike") -> tuple[list[str], float]:
        """The best tags and their log score, given (positions, tags) scores for emissions."""
        lattice = self._matrix_lattice(log_scores)
        for tags, log_score in nbest(lattice, EXACT, 1)[0]:
            return [self._model.tags[tag] for tag in tags], log_score
        rows = [f"row {row}" for row in range(lattice.lengths[0])]
        raise impossible(Sentence(rows, line=1), viterbi(lattice, EXACT).died[0])

    def score_matrix(self, log_scores: "ArrayLike") -> float:
        """As `decode_matrix`, but the log of the sum over all tag sequences; -inf if none."""
        return float(forward(self._matrix_lattice(log_scores), EXACT)[0])

    def _matrix_lattice(self, log_scores: "ArrayLike") -> Lattice:
        model = generative(self._model, "lend its transitions to outside scores")
        try:
            node = np.array(log_scores, float)
        except (TypeError, ValueError):
            node = np.zeros(0)
        if node.shape[1:] != (len(model.tags),) or not len(node) or not (node < np.inf).all():
            raise InputError(
                f"expected log scores in rows of {len(model.tags)}, one for each of tagger.tags, "
                "with no NaN or +inf"
            )
        return matrix_lattice(node, model.transitions, [len(node)])

    def _tagged(self, sentences: list[Sentence], search: Search = Search()) -> list[Sentence]:  # noqa: B008
        for error in tag_sentences(self._model, [one for one in sentences if one.words], search):
            raise error
        return sentences

    def _result(self, given: Any, sentence: Sentence) -> Any:
        if pairs.is_token_list(given):
            return pairs.with_tags(given, sentence.printed_tags(), self._loaded.column)
        return list(zip(sentence.words, sentence.tags or ()))


def _unpickled(content: bytes) -> Tagger:
    return Tagger(from_bytes(content, "a pickled tagger"))


def _words(tokens: Any) -> list[str]:
    words = tokens
    if type(tokens) is not list:
        if pairs.is_token_list(tokens):
            words = [token.get("form") for token in pairs.word_tokens(tokens)]
        elif isinstance(tokens, Iterable) and not isinstance(tokens, str):
            words = list(tokens)
        else:
            raise InputError("expected a list of words; for a string of text, use tag_text")
    try:
        "".join(words)  # the quickest check that all are strings
    except TypeError:
        raise InputError("expected words as strings; take any tags off them first") from None
    if len(words) > MAX_TOKENS:
        raise too_long("the input")
    return words  # type: ignore[no-any-return]


def load(source: PathLike) -> Tagger:
    """A tagger from a model file, a hand-written `.toml` model, or the name "en" or "en-penn"."""
    return Tagger(locations.load(source))


def train(
    sentences: Iterable[Any],
    *,
    method: str | None = None,
    ngram: int | None = None,
    smoothing: str | None = None,
    k: float | None = None,
    unknown: str | None = None,
    lexicalize: bool | None = None,
    seed: int | None = None,
    column: str | int | None = None,
    dev: Iterable[Any] | None = None,
    update: Tagger | None = None,
) -> Tagger:
    """A tagger from sentences that are lists of (word, tag), or TokenLists.

    The options are those of `hmmtag train`; None stands for the method's default.
    """
    from hmmtag.training import supervised

    requested = {"method": method, "ngram": ngram, "smoothing": smoothing, "k": k}
    requested |= {"unknown": unknown, "lexicalize": lexicalize, "seed": seed}
    base = update._loaded if update else None
    column = checked_column(column) or (base.column if base else None)
    options = (
        supervised.options_for_update(base, requested, column) if base else choose(**requested)
    )
    supervised.check_dev_applies(options, dev)
    dev_accuracy = None if dev is None else accuracy_on(pairs.as_sentences(dev, column))
    corpus = pairs.as_sentences(sentences, column)
    return Tagger(supervised.train(corpus, options, column, base, dev_accuracy))
