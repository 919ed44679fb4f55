"""A Python caller's texts, a batch at a time, and the tokens that come back."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping
from itertools import repeat
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from hmmtag.corpus.batch import Batch, Document
from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.formats.registry import read
from hmmtag.corpus.input.decoding import with_lf
from hmmtag.corpus.prose import Prose, ProseBuilder
from hmmtag.corpus.reader import Reader
from hmmtag.errors import InputError
from hmmtag.files import PathLike
from hmmtag.pipeline.batching import BATCH
from hmmtag.sentences import Pairs, adapter_for, words_of

FIRST_BATCH = 10_000  # characters; batches grow from here, so the first answer comes soon
# Prose, or the words of one sentence. None and NaN are what a data frame has for an empty cell.
Text: TypeAlias = str | Iterable[str] | float | None


class Token(NamedTuple):
    """A word with its annotation. What was not asked for is None."""

    word: str
    tag: str
    lemma: str | None
    xpos: str | None
    feats: str | None  # as in CoNLL-U: "Number=Sing|Person=3", or "_" for none
    start: int | None  # in characters of its text; None if it came in a list of words
    end: int | None
    known: bool  # whether the tagged training corpus had the word
    probs: dict[str, float] | None  # P(tag | the sentence), likeliest first


class TextGroup(NamedTuple):
    """Some texts in a row. Each sentence's document has the text's number, from 1, as its row."""

    numbers: range
    contents: list[Batch | Prose]


def groups_of(texts: Iterable[Any]) -> Iterator[TextGroup]:
    """A text is a string of prose, or a list of words that is one sentence."""
    if isinstance(texts, Mapping) or hasattr(texts, "columns"):  # the second is a data frame
        raise InputError("expected a list of texts, not a mapping; pass its values, or one column")
    if isinstance(texts, str | bytes) or not isinstance(texts, Iterable):
        raise InputError("expected a list of texts; put a single one in a list")
    return _groups(texts)


def _groups(texts: Iterable[Any]) -> Iterator[TextGroup]:
    waiting: list[str | list[str]] = []
    first, size, enough = 1, 0, FIRST_BATCH
    for text in texts:
        text = text.as_py() if hasattr(text, "as_py") else text  # pyarrow wraps each value
        text = "" if _is_missing(text) else text
        if isinstance(text, bytes) or not (isinstance(text, Iterable) or adapter_for(text)):
            raise InputError(
                f"the text at position {first - 1 + len(waiting)} is of type "
                f"{type(text).__name__}; make it a string, or a list of words"
            )
        waiting.append(text if isinstance(text, str) else words_of(text))
        size += 1 + len(waiting[-1]) * (1 if isinstance(text, str) else 5)
        if size >= enough:
            yield _group(waiting, first)
            waiting, first, size, enough = [], first + len(waiting), 0, min(4 * enough, BATCH)
    if waiting:
        yield _group(waiting, first)


def _is_missing(text: object) -> bool:
    """As an empty cell is in a data frame: None, NaN, or pandas's NA."""
    return (
        text is None
        or (isinstance(text, float) and math.isnan(text))
        or type(text).__name__ == "NAType"
    )


def _group(texts: list[str | list[str]], first: int) -> TextGroup:
    builder, sentences, documents = ProseBuilder(Document(), 0), [], []
    for number, text in enumerate(texts, first):
        document = Document(f"text {number}", row=number)
        if isinstance(text, str):
            builder.add(with_lf(text, keep_length=True), 0, len(text), 1, document)
            builder.separate("\n\n")
        elif text:
            sentences.append(text)
            documents.append(document)
    listed = Batch.of(sentences)
    listed = listed._replace(documents=documents, lines=np.ones_like(listed.lines))
    prose = builder.prose()
    prose = prose._replace(rows=[excerpt.document for excerpt in prose.excerpts or ()])
    return TextGroup(range(first, first + len(texts)), [prose, listed])


def documents_of(numbers: range, batches: Iterable[Batch]) -> Iterable[list[list[Token]]]:
    """For each text, its sentences."""
    documents: dict[int | None, list[list[Token]]] = {number: [] for number in numbers}
    for batch in batches:
        for document, sentence in zip(batch.documents, batch.by_sentence(_tokens(batch))):
            documents[document.row].append(sentence)
    return documents.values()


def _tokens(batch: Batch) -> list[Token]:
    none = repeat(None)
    strings = (batch.words, batch.tags, batch.lemma, batch.xpos, batch.feats)
    columns: list[Iterable[Any]] = [one.tolist() if one else none for one in strings]
    columns += [none, none] if batch.spans is None else batch.spans.T.tolist()
    columns.append(none if batch.known is None else batch.known.tolist())
    columns.append(batch.probs.dictionaries() if batch.probs else none)
    return list(map(Token._make, zip(*columns)))


def raw_contents(source: Any) -> Iterator[Batch | Prose]:
    """From a path, or from any number of paths and texts. Tags in a list of pairs are ignored.

    A text may happen to be a file's name, as "." is, so strings are paths only if all items are.
    """
    is_one_path = isinstance(source, str | os.PathLike)
    items = [] if is_one_path else source
    paths: list[PathLike] = [source] if is_one_path else []

    def texts() -> Iterator[Any]:
        names: list[str] | None = []  # the strings so far, while all of them name files
        for item in items:
            if isinstance(item, os.PathLike):
                paths.append(item)
            elif names is not None and isinstance(item, str) and os.path.exists(item):  # noqa: PTH110
                names.append(item)
            else:
                yield from names or ()
                names = None
                yield [word for word, _ in item] if isinstance(item, Pairs) else item
        paths.extend(names or ())

    for group in groups_of(texts() if isinstance(items, Iterable) else items):
        yield from group.contents
    yield from map(read, Reader(paths, ReadOptions(tagged=False)).blocks())
