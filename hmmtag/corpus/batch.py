"""The batch: some sentences as flat arrays. It is what every stage takes and gives."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from hmmtag.arrays import Bools, Floats, Ints, as_ints, flatten, items_of, offsets_of, split
from hmmtag.categorical import MISSING, Categorical
from hmmtag.errors import InputError

MAX_TOKENS = 1_000_000  # in a sentence
NO_TAG = "_"
CONTINUES = ""  # in `multiwords`: this word belongs to the same written token as the one before
LAYERS = ("lemma", "xpos", "feats")
SPEAKER = "speaker"  # the field that may change within a text
PARAGRAPH, DOCUMENT = 1, 2  # in `opens`

Strings: TypeAlias = Categorical[str]
ScoredTags: TypeAlias = tuple[list[str], float]


class Document(NamedTuple):
    """Where sentences came from."""

    source: str = ""  # a file's name; empty for a Python caller's sentences
    column: str | None = None  # the CoNLL-U column that holds their tags
    row: int | None = None  # in a table of texts, from 1
    id: str | int | None = None  # that row's own, if the table has a column of them
    text_column: str | None = None  # its name, where several columns hold texts
    fields: Mapping[str, Any] = {}  # its own: a row's cells, or what its markup or comments say
    kept: Mapping[str, Any] = {}  # the fields, from any source, that are to be written
    number: int = 0  # tells the texts of one file apart, where markup or comments open them

    @property
    def text(self) -> tuple[str, int | None, int]:
        """What all the sentences of one text have in common."""
        return self.source, self.row, self.number

    def next_text(self, fields: Mapping[str, Any]) -> "Document":
        return self._replace(fields=fields, number=self.number + 1)

    def with_field(self, name: str, value: str) -> "Document":
        return self._replace(fields={**self.fields, name: value})


class Rows(NamedTuple):
    """A sentence's lines as they were read, so that they can be written back unchanged."""

    lines: list[str]
    word_lines: list[int]  # which of the lines are words
    columns: tuple[str, ...]


class Reading(NamedTuple):
    """What a word would have beside this tag."""

    tag: str
    lemma: str | None
    xpos: str | None


class Probabilities(NamedTuple):
    """A ragged table of P(tag | sentence) for each token, likeliest tag first."""

    names: list[str]
    offsets: Ints  # (tokens + 1,) where each token's entries start
    tag: Ints  # places in `names`
    probability: Floats

    def take(self, tokens: Ints, axis: int = 0) -> "Probabilities":
        entries, _ = items_of(self.offsets, tokens)
        offsets = offsets_of(np.diff(self.offsets).take(tokens, axis))
        return Probabilities(self.names, offsets, self.tag[entries], self.probability[entries])

    @staticmethod
    def joined(parts: Sequence["Probabilities"]) -> "Probabilities":
        sizes = np.concatenate([np.diff(part.offsets) for part in parts])
        names, codes = Categorical.of(flatten(part.names for part in parts))
        starts = offsets_of([len(part.names) for part in parts])
        tag = codes.take(np.concatenate([part.tag + start for part, start in zip(parts, starts)]))
        probability = np.concatenate([part.probability for part in parts])
        return Probabilities(names, offsets_of(sizes), tag, probability)

    def dictionaries(self) -> list[dict[str, float]]:
        names = Categorical(self.names, self.tag).tolist()
        pairs = list(zip(names, self.probability.tolist()))
        return list(map(dict, split(pairs, np.diff(self.offsets).tolist())))


class Batch(NamedTuple):
    """Some sentences, none of them empty. A field is None where no stage has filled it."""

    words: Strings  # (tokens,)
    lengths: Ints  # (sentences,) tokens in each
    documents: list[Document]  # (sentences,)
    lines: Ints  # (sentences,) where each starts in its document
    tags: Strings | None = None  # (tokens,) missing where a word is not annotated

    # The layers beside the tags, where they were asked for. "_" stands for none.
    lemma: Strings | None = None  # (tokens,) each
    xpos: Strings | None = None
    feats: Strings | None = None

    # What some inputs also say:
    multiwords: Strings | None = None  # (tokens,) French "de le" has "du" and CONTINUES
    also_right: Strings | None = None  # (tokens,) for Penn's VBG|NN|JJ, "NN|JJ"
    candidates: Categorical[tuple[str, ...]] | None = None  # (tokens,) where several tags are given
    rows: list[Rows] | None = None  # (sentences,)
    # (sentences,) each as it was written, after a line end if it opens a paragraph
    texts: list[str | None] | None = None
    opens: Ints | None = None  # (sentences,) in raw text: 0, PARAGRAPH or DOCUMENT
    # (sentences,) in raw text: whether a line end that is no wrap comes before it
    opens_run: Bools | None = None
    spans: Ints | None = None  # (tokens, 2) each word's start and end in raw text
    glued: Bools | None = None  # (tokens,) no space follows the word in raw text

    # (sentences,) under -m mixed: each one's bundled model, or None if none fits
    languages: list[str | None] | None = None

    checked: Bools | None = None  # (sentences,) it is one of the user's corrections

    # Where accents were left out: the words that a word may be.
    spellings: Categorical[tuple[str, ...]] | None = None  # (tokens,)
    # Where letter case is no evidence, as in a headline: the known words that a word may be.
    case_variants: Categorical[tuple[str, ...]] | None = None  # (tokens,)

    # What tagging adds:
    known: Bools | None = None  # (tokens,)
    probs: Probabilities | None = None
    readings: Categorical[tuple[Reading, ...]] | None = None  # (tokens,) for a reviewer
    nbest: list[list[ScoredTags]] | None = None  # (sentences,)
    died: list[int | None] | None = None  # (sentences,) the word where the last path died, if any

    @staticmethod
    def of(sentences: Sequence[Sequence[str]]) -> "Batch":
        """From lists of words. An empty list is left out, but counts in the others' numbers."""
        lengths = as_ints(list(map(len, sentences)))
        filled = lengths.nonzero()[0]
        words = Categorical.of(flatten(sentences))
        return Batch(words, lengths.take(filled), [Document()] * len(filled), filled + 1)

    @property
    def size(self) -> int:
        """How many tokens it has."""
        return len(self.words.codes)

    @property
    def last_tokens(self) -> Ints:
        """(sentences,)"""
        return offsets_of(self.lengths)[1:] - 1

    @property
    def given_tags(self) -> Strings:
        """The tags, which for untagged text are all missing."""
        return self.tags or Categorical([], np.full(self.size, MISSING))

    def layers(self) -> dict[str, Strings]:
        """Those that the batch has, by name."""
        return {name: layer for name in LAYERS if (layer := getattr(self, name))}

    def with_layers(self, layers: Mapping[str, Strings]) -> "Batch":
        """The batch with these layers, and no others."""
        return self._replace(
            lemma=layers.get("lemma"), xpos=layers.get("xpos"), feats=layers.get("feats")
        )

    def words_only(self) -> "Batch":
        return Batch(self.words, self.lengths, self.documents, self.lines)

    def by_sentence(self, items: Sequence[Any]) -> list[list[Any]]:
        """A list for each sentence, from a flat list that has an item for each token."""
        return split(items, self.lengths.tolist())

    def place(self, sentence: int) -> str:
        source, line = self.documents[sentence].source, self.lines[sentence]
        return f"{source}:{line}" if source else f"sentence {line}"

    def locate(self, token: int) -> tuple[int, int]:
        """The token's sentence, and its position there."""
        offsets = offsets_of(self.lengths)
        sentence = int(np.searchsorted(offsets, token, "right")) - 1
        return sentence, token - int(offsets[sentence])

    def multiword_tokens(self) -> Iterator[tuple[int, int, str]]:
        """For each written token that stands for several words: their start, stop and its form."""
        if self.multiwords is None:
            return iter(())
        marked = (self.multiwords.codes != MISSING).nonzero()[0]
        forms = self.multiwords.take(marked).array()
        first = (forms != CONTINUES).nonzero()[0]
        starts, sizes = marked[first], np.diff(first, append=len(marked))
        return zip(starts.tolist(), (starts + sizes).tolist(), forms[first].tolist())

    def select(self, sentences: Ints | Sequence[int]) -> "Batch":
        chosen = as_ints(sentences)
        tokens, _ = items_of(offsets_of(self.lengths), chosen)
        return self._with_only(chosen, tokens)

    def split(self, sizes: Sequence[int]) -> Iterator["Batch"]:
        """Runs with these numbers of sentences. For many runs it is quicker than `select`."""
        offsets = offsets_of(self.lengths)
        for start, stop in pairwise(offsets_of(sizes).tolist()):
            yield self._with_only(np.arange(start, stop), np.arange(offsets[start], offsets[stop]))

    def _with_only(self, sentences: Ints, tokens: Ints) -> "Batch":
        fields = {
            name: take_items(field, sentences if name in SENTENCE_FIELDS else tokens)
            for name, field in zip(self._fields, self)
            if field is not None
        }
        return Batch(**fields)

    def parts(self, tokens: int = 100_000) -> Iterator["Batch"]:
        """Runs of sentences, each ending as soon as it has this many tokens."""
        offsets, sentences = offsets_of(self.lengths), len(self.lengths)
        start = 0
        while start < sentences:
            stop = min(int(np.searchsorted(offsets, offsets[start] + tokens)), sentences)
            yield self if stop - start == sentences else self.select(np.arange(start, stop))
            start = stop

    @staticmethod
    def joined(batches: Sequence["Batch"]) -> "Batch":
        if len(batches) <= 1:
            return batches[0] if batches else Batch.of([])
        return Batch(*(_joined(name, batches) for name in Batch._fields))


SENTENCE_FIELDS = (
    "lengths",
    "documents",
    "lines",
    "rows",
    "texts",
    "opens",
    "opens_run",
    "languages",
    "checked",
    "nbest",
    "died",
)


def take_items(field: Any, chosen: Ints) -> Any:
    """Some of the items of one of a batch's fields."""
    if isinstance(field, list):
        return [field[index] for index in chosen.tolist()]
    return None if field is None else field.take(chosen, 0)


def _joined(name: str, batches: Sequence[Batch]) -> Any:
    """Strings and lists have gaps where a batch lacks the field. Arrays cannot, and are dropped."""
    fields = [getattr(batch, name) for batch in batches]
    if any(isinstance(field, Categorical) for field in fields):
        return Categorical.joined(
            [field or Categorical.sparse(batch.size, {}) for field, batch in zip(fields, batches)]
        )
    if any(isinstance(field, list) for field in fields):
        return flatten(field or [None] * len(one.lengths) for field, one in zip(fields, batches))
    if any(field is None for field in fields):
        return None
    return Probabilities.joined(fields) if name == "probs" else np.concatenate(fields)


def check_lengths(batch: Batch) -> Batch:
    if batch.size > MAX_TOKENS and batch.lengths.max() > MAX_TOKENS:
        raise too_long(batch.place(int((batch.lengths > MAX_TOKENS).argmax())))
    return batch


def too_long(place: str) -> InputError:
    return InputError(
        f"{place}: a sentence passes the limit of {MAX_TOKENS:,} tokens; "
        "mark where sentences end, or check --format"
    )
