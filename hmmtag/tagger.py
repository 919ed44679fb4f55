"""The facade: train, load, save, tag."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeAlias, overload

import numpy as np

from hmmtag.arrays import flatten, split
from hmmtag.corpus.batch import Batch, Document, check_lengths
from hmmtag.corpus.block import ReadOptions, checked_column
from hmmtag.corpus.input.decoding import with_lf
from hmmtag.corpus.prose import Prose
from hmmtag.errors import ImpossibleSentenceError, InputError, OptionError
from hmmtag.files import PathLike
from hmmtag.lattice.forward_backward import forward
from hmmtag.lattice.graph import EXACT, Lattice, matrix_lattice
from hmmtag.lattice.nbest import nbest
from hmmtag.lattice.viterbi import viterbi
from hmmtag.lexicon.abbreviations import checked_abbreviations, read_abbreviations
from hmmtag.lexicon.user_words import UserWords, dictionary_from, lexicon_from
from hmmtag.models.lookup.model import LookupModel
from hmmtag.models.options import choose
from hmmtag.pipeline.annotating import analyse
from hmmtag.pipeline.batching import for_model, segment
from hmmtag.pipeline.corrections import Corrections, read_corrections, with_checked_kept
from hmmtag.pipeline.likelihood import log_probabilities, pruning_for_totals, require_hmm
from hmmtag.pipeline.search import MAX_NBEST, Search, impossible
from hmmtag.pipeline.tagging import accuracy_on, tag_one
from hmmtag.sentences import adapter_for, silver_batches, tagged_batches, words_of
from hmmtag.storage import locations
from hmmtag.storage.model_file import LoadedModel, unpickled
from hmmtag.storage.packed_layers import checked_layers
from hmmtag.texts import Text, TextGroup, Token, documents_of, groups_of, raw_contents

if TYPE_CHECKING:
    from conllu import TokenList
    from numpy.typing import ArrayLike

SHORT_TEXT = 1500  # characters; up to this, sentences are quicker to tag one by one

PLAIN = Search()

Also: TypeAlias = str | Iterable[str] | None
Tagged: TypeAlias = list[tuple[str, str]]


class Tagger:
    """A model, ready to use. Get one from `hmmtag.train` or `hmmtag.load`.

    Where a model cannot generate a sentence, tagging it raises `ImpossibleSentenceError`.
    """

    def __init__(self, loaded: LoadedModel) -> None:
        self._loaded, self._model = loaded, loaded.model
        self._model.prepare()

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self._loaded.content,)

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
    def tag(self, tokens: "TokenList", *, also: Also = None) -> "TokenList": ...
    @overload
    def tag(self, tokens: Iterable[str]) -> Tagged: ...
    def tag(self, tokens: Any, *, also: Also = None) -> Any:
        """(word, tag) for each word of one sentence; for a TokenList, a tagged copy.

        `also` names further columns to fill in a TokenList.
        """
        words = words_of(tokens)
        if tokens is words and not also and not self._loaded.segmenter.multiwords.may_split(words):
            tags = tag_one(self._model, words)
            if tags:
                return list(zip(words, tags))
        return self._results([tokens], [words], also)[0]

    @overload
    def tag_sents(
        self, sentences: Iterable["TokenList"], *, also: Also = None
    ) -> list["TokenList"]: ...
    @overload
    def tag_sents(self, sentences: Iterable[Iterable[str]]) -> list[Tagged]: ...
    def tag_sents(self, sentences: Iterable[Any], *, also: Also = None) -> list[Any]:
        """As `tag` for each sentence, with the same results, but several times faster."""
        given = list(sentences)
        return self._results(given, list(map(words_of, given)), also)

    def annotate(
        self,
        texts: Iterable[Text],
        *,
        also: Also = None,
        probs: bool = False,
        lexicon: PathLike | Mapping[str, Iterable[str]] | None = None,
        dictionary: PathLike | Mapping[str, Mapping[str, Any]] | None = None,
        corrections: "PathLike | Iterable[TokenList] | None" = None,
    ) -> Iterator[list[list[Token]]]:
        """For each text, a list of sentences, each a list of `Token`s. It is lazy and batched.

        A text is a string of prose, or a list of words that is one sentence. `also` names further
        layers. `lexicon` gives words the only tags that they may take, and `dictionary` gives them
        a "tag" and a "lemma" and keeps them whole. Either may be the path of a file.
        `corrections` are checked sentences, which come out as they are wherever their text recurs.
        """
        checked, column = None, self._loaded.column
        if isinstance(corrections, str | os.PathLike):
            checked = read_corrections([corrections], column, self._layers(also))
        elif corrections is not None:
            checked = Corrections(tagged_batches(corrections, column, also=self._layers(also)))
        return self._annotate(texts, also, probs, self._user_words(lexicon, dictionary), checked)

    def lemmatize(self, text: Text) -> list[str]:
        """The lemma of each word of one text. For many texts, `annotate` is faster."""
        [sentences] = self.annotate([text], also="lemma")
        return [token.lemma or token.word for sentence in sentences for token in sentence]

    def _user_words(self, lexicon: Any, dictionary: Any) -> UserWords:
        reading = for_model(ReadOptions(), self._loaded)
        return UserWords(
            lexicon_from(lexicon, reading, warnings.warn),
            dictionary_from(dictionary, reading, warnings.warn),
        )

    def _annotate(
        self,
        texts: Iterable[Any],
        also: Also,
        probs: bool,
        words: UserWords,
        corrections: Corrections | None = None,
    ) -> Iterator[list[list[Token]]]:
        layers = self._layers(also)
        search = Search(words=words, probs=probs, known=True)

        def documents(group: TextGroup) -> Iterable[list[list[Token]]]:
            batches = (
                segment(content, self._loaded.segmenter, words) for content in group.contents
            )
            if corrections:
                batches = (corrections(batch, set()) for batch in batches)
            tag = partial(self._tag_batch, also=layers)
            tagged = (with_checked_kept(batch, search, tag) for batch in batches if batch.size)
            return documents_of(group.numbers, tagged)

        return chain.from_iterable(map(documents, groups_of(texts)))

    def tag_text(self, text: str) -> list[Tagged]:
        """Split prose into sentences and words, and tag them."""
        if not isinstance(text, str):
            raise InputError("tag_text takes a string; for a list of words, use tag")
        text = with_lf(text)
        if len(text) <= SHORT_TEXT and isinstance(self._model, LookupModel):
            sentences = self._loaded.segmenter.sentences(text)
            tags = [tag_one(self._model, words) for words in sentences]
            # Whether accents were left out is judged on a whole paragraph.
            respeller = self._model.respeller if len(sentences) > 1 else None
            needs_no_accents = not respeller or (
                "\n" not in text.strip() and respeller.leaves_alone(flatten(sentences))
            )
            if all(tags) and needs_no_accents:
                return [list(zip(words, path or ())) for words, path in zip(sentences, tags)]
        prose = Prose(text, Document("<text>"))
        batch = self._tag_batch(check_lengths(self._loaded.segmenter(prose)))
        return batch.by_sentence(list(zip(batch.words.tolist(), batch.given_tags.tolist())))

    def probabilities(self, tokens: Iterable[str]) -> list[dict[str, float]]:
        """For each word, the probability of each tag given the whole sentence, likeliest first."""
        probs = self._tag_batch(Batch.of([words_of(tokens)]), Search(probs=True)).probs
        return probs.dictionaries() if probs else []

    def nbest(self, tokens: Iterable[str], n: int) -> list[tuple[list[str], float]]:
        """Up to n tag sequences with their log probabilities, best first."""
        if not (isinstance(n, int) and 1 <= n <= MAX_NBEST):
            raise OptionError(f"n must be a whole number from 1 to the limit of {MAX_NBEST}")
        lists = self._tag_batch(Batch.of([words_of(tokens)]), Search(nbest=n)).nbest
        return lists[0] if lists else []

    def score(self, tokens: Iterable[str]) -> float:
        """The natural log of the sentence's probability under an HMM; -inf if it is impossible."""
        model, words = require_hmm(self._model, "score a sentence"), words_of(tokens)
        if not words:
            return -np.inf
        return float(log_probabilities(model, Batch.of([words]), pruning_for_totals(model))[0])

    def decode_matrix(self, log_scores: "ArrayLike") -> tuple[list[str], float]:
        """The best tags and their log score, given (positions, tags) scores for emissions."""
        lattice = self._matrix_lattice(log_scores)
        for tags, log_score in nbest(lattice, EXACT, 1)[0]:
            return [self._model.tags[tag] for tag in tags], log_score
        row = min(viterbi(lattice, EXACT).died[0], lattice.lengths[0] - 1)
        raise ImpossibleSentenceError(
            f"these scores leave the model no path: every one dies at or after row {row}; "
            "allow more tags"
        )

    def score_matrix(self, log_scores: "ArrayLike") -> float:
        """As `decode_matrix`, but the log of the sum over all tag sequences; -inf if none."""
        return float(forward(self._matrix_lattice(log_scores), EXACT)[0])

    def _matrix_lattice(self, log_scores: "ArrayLike") -> Lattice:
        model = require_hmm(self._model, "lend its transitions to outside scores")
        try:
            node = np.array(log_scores, float)
        except (TypeError, ValueError):
            node = np.zeros(0)
        if node.shape[1:] != (len(model.tags),) or not len(node) or not (node < np.inf).all():
            raise InputError(
                f"expected log scores in rows of {len(model.tags)}, one for each of tagger.tags, "
                "with no NaN or +inf"
            )
        return matrix_lattice(node, model.tag_transitions, [len(node)])

    def _tag_batch(self, batch: Batch, search: Search = PLAIN, also: tuple[str, ...] = ()) -> Batch:
        tagged = analyse(self._loaded, batch, search, also)
        for sentence, position in enumerate(tagged.died or ()):
            if position is not None:
                raise impossible(self._model, tagged, sentence, position)
        return tagged

    def _layers(self, also: Also) -> tuple[str, ...]:
        return self._loaded.layers.chosen(checked_layers(also), self._loaded.column)

    def _results(self, given: list[Any], words: list[list[str]], also: Also) -> list[Any]:
        batch = Batch.of(words)
        if any(one is not as_list and adapter_for(one) for one, as_list in zip(given, words)):
            # A TokenList is CoNLL-U, whose words are no contractions.
            batch = batch._replace(
                documents=[Document(column=self._loaded.column)] * len(batch.lengths)
            )
        batch = self._tag_batch(batch, PLAIN, self._layers(also))
        columns = {"tags": batch.given_tags, **batch.layers()}
        lists = [split(column.tolist(), map(len, words)) for column in columns.values()]
        results = []
        for sentence, as_list, tags, *layers in zip(given, words, *lists):
            if sentence is not as_list and (adapter := adapter_for(sentence)):
                named = dict(zip(batch.layers(), layers))
                results.append(adapter.with_tags(sentence, tags, self._loaded.column, named))
            elif also:
                raise OptionError("(word, tag) pairs have no room for `also`; use annotate")
            else:
                results.append(list(zip(as_list, tags)))
        return results


def model_of(tagger: Tagger) -> LoadedModel:
    """For the rest of this package: a Tagger shows its callers nothing of what it holds."""
    return tagger._loaded


def _unpickled(content: bytes) -> Tagger:
    return Tagger(unpickled(content))


def load(source: PathLike) -> Tagger:
    """A tagger from a model file, a hand-written `.toml` model, or a bundled model's name."""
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
    also: Also = None,
    unlabelled: PathLike | Iterable[Any] | None = None,
    abbreviations: PathLike | Iterable[str] | None = None,
    lexicon: PathLike | Iterable[PathLike] | None = None,
    states: int | str | None = None,
    silver: PathLike | Iterable[Any] | None = None,
    weight: int | None = None,
) -> Tagger:
    """A tagger from sentences that are lists of (word, tag), or TokenLists.

    The options are those of `hmmtag train`; None stands for the method's default.
    """
    from hmmtag.training import supervised
    from hmmtag.training.extras import Extras
    from hmmtag.training.layer_training import layers_to_read
    from hmmtag.training.lexicons import checked_sources, learn_lexicon

    requested = {"method": method, "ngram": ngram, "smoothing": smoothing, "k": k}
    requested |= {"unknown": unknown, "lexicalize": lexicalize, "seed": seed, "states": states}
    base = update._loaded if update else None
    column = checked_column(column) or (base.column if base else None)
    options = (
        supervised.options_for_update(base, requested, column) if base else choose(**requested)
    )
    supervised.check_dev_applies(options, dev)
    dev_accuracy = None if dev is None else accuracy_on(tagged_batches(dev, column, "dev"))
    if unlabelled is not None or silver is not None:
        supervised.check_text_applies(
            "--unlabelled" if silver is None else "--silver", options, base
        )
    if isinstance(abbreviations, str | os.PathLike):
        listed = read_abbreviations(abbreviations)
    else:
        listed = checked_abbreviations(abbreviations or ())
    layers, text = checked_layers(also), None if unlabelled is None else raw_contents(unlabelled)
    corpus = tagged_batches(sentences, column, "train", layers_to_read(layers, base))
    learned = learn_lexicon(checked_sources(lexicon), base, None, warnings.warn)
    extras = Extras(column, base, dev_accuracy, layers, listed, text, learned, warnings.warn)
    extras = extras._replace(weight=supervised.checked_weight(weight, base))
    if silver is not None:
        extras = extras._replace(silver=silver_batches(silver, column))
    return Tagger(supervised.train(corpus, options, extras))
