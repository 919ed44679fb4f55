"""Sentences as Python callers hold them: lists of words, or of (word, tag) pairs."""

import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib import import_module
from types import ModuleType
from typing import Any

from hmmtag.arrays import flatten
from hmmtag.corpus.batch import LAYERS, MAX_TOKENS, Batch, Document, check_lengths, too_long
from hmmtag.corpus.block import NAMED_COLUMNS, ReadOptions, checked_column
from hmmtag.corpus.builder import BatchBuilder, Sentence, sentences_of
from hmmtag.corpus.formats.jsonl import UNPRINTABLE
from hmmtag.corpus.formats.registry import UNTAGGED
from hmmtag.corpus.reader import Reader
from hmmtag.errors import InputError, quoted
from hmmtag.files import PathLike
from hmmtag.pipeline.batching import batches_of

BATCH_TOKENS = 100_000
# Other libraries' types of sentence, and the plug-ins that convert them. A plug-in offers `words`,
# `add_to` and `with_tags`, and is loaded only once such a sentence turns up.
ADAPTERS = {("conllu", "TokenList"): "hmmtag.integrations.token_lists"}


class Pairs(list[tuple[str, str | None]]):
    """A list of (word, tag) that remembers what else its file said, for training and scoring."""

    origin: Sentence


class Corpus:
    """Tagged sentences, read afresh on each iteration."""

    def __init__(self, paths: Sequence[PathLike], reading: ReadOptions) -> None:
        self._paths, self._reading = paths, reading

    def __iter__(self) -> Iterator[list[tuple[str, str | None]]]:
        for batch in self._batches(ReadOptions(part="train", also=LAYERS)):
            for sentence in sentences_of(batch):
                pairs = Pairs(zip(sentence.words, sentence.tags))
                pairs.origin = sentence
                yield pairs

    def _batches(self, use: ReadOptions) -> Iterator[Batch]:
        reading = self._reading._replace(
            model_column=use.model_column, part=use.part, also=use.also
        )
        return batches_of(Reader(self._paths, reading).blocks())


def read_corpus(
    *paths: PathLike | Iterable[PathLike],
    format: str = "auto",
    column: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    word_column: str | int | None = None,
    skip_bad: bool = False,
) -> Iterable[list[tuple[str, str | None]]]:
    """The sentences of files or folders, each a list of (word, tag); None for a missing tag.

    The files are streamed, anew on each iteration. The options are those of the command line.
    """
    reading = ReadOptions(
        format, encoding, separator, checked_column(column), checked_column(word_column)
    )
    reading = reading._replace(skip_bad=skip_bad, tagged=format not in UNTAGGED)
    Reader([], reading)  # a bad option is refused here, not at the first iteration
    listed = flatten(
        [one] if isinstance(one, str | bytes) or not isinstance(one, Iterable) else one
        for one in paths
    )
    if not all(isinstance(path, str | os.PathLike) for path in listed):
        raise InputError("read_corpus takes paths; for sentences in memory, pass those themselves")
    return Corpus(listed, reading)


def adapter_for(sentence: object) -> ModuleType | None:
    for (library, name), adapter in ADAPTERS.items():
        if library in sys.modules and isinstance(sentence, getattr(sys.modules[library], name)):
            return import_module(adapter)
    return None


def words_of(tokens: Any) -> list[str]:
    """The words of one untagged sentence, in any accepted form."""
    words = tokens
    if type(tokens) is not list:
        if adapter := adapter_for(tokens):
            words = adapter.words(tokens)
        elif isinstance(tokens, Mapping):
            raise InputError(
                "expected a text or a list of words, and found a mapping; pass its text"
            )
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


def silver_batches(silver: PathLike | Iterable[Any], column: str | None) -> Iterator[Batch]:
    """From sentences, a path, or a list of paths."""
    items = [silver] if isinstance(silver, str | os.PathLike) else silver
    if not isinstance(items, Iterable):
        raise InputError("silver takes tagged sentences, a path, or a list of paths")
    if isinstance(items, list | tuple) and items and isinstance(items[0], str | os.PathLike):
        items = read_corpus(items)
    return tagged_batches(items, column if column in NAMED_COLUMNS else None, "train", ("feats",))


def tagged_batches(
    items: Iterable[Any], column: str | None, part: str | None = None, also: tuple[str, ...] = ()
) -> Iterator[Batch]:
    """From tagged sentences in any accepted form. `column` is for CoNLL-U that names none."""
    if isinstance(items, Corpus):
        yield from items._batches(ReadOptions(model_column=column, part=part, also=also))
        return
    if isinstance(items, str | bytes | Mapping) or not isinstance(items, Iterable):
        raise InputError("expected tagged sentences; for a file, pass hmmtag.read_corpus(path)")
    builder = BatchBuilder(Document())
    for number, item in enumerate(items, 1):
        if adapter := adapter_for(item):
            adapter.add_to(builder, number, item, column or "upos")
        else:
            builder.add_sentence(_as_sentence(item, number))
        if len(builder.words) >= BATCH_TOKENS:
            yield check_lengths(builder.batch())
            builder = BatchBuilder(Document())
    if builder.words:
        yield builder.batch()


def _as_sentence(item: Any, number: int) -> Sentence:
    """From (word, tag) pairs, or from a list of words and a list of tags."""
    words: list[str] = []
    tags: list[str | None] = []
    match item:
        # Two lists of two strings could also be two pairs, but a tuple of lists seldom is.
        case [list() as first, list() as second] if len(first) == len(second) and (
            isinstance(item, tuple) or len(first) != 2
        ):
            item = list(zip(first, second))
    for pair in item if isinstance(item, Iterable) else [item]:
        match pair:
            case [str() as word, str() | None as tag] if word and tag != "":
                words.append(word)
                tags.append(tag)
            case _:
                raise InputError(
                    f"sentence {number}: expected a (word, tag) pair of non-empty strings, "
                    f"found {quoted(str(pair))}; pass sentences that are lists of such pairs"
                )
    if UNPRINTABLE.search("".join(filter(None, tags))):
        raise InputError(f"sentence {number}: a tag holds a TAB or a line break; strip the tags")
    if isinstance(item, Pairs) and words == item.origin.words and tags == item.origin.tags:
        return item.origin
    return Sentence(Document(), number, words, tags)
