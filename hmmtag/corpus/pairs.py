"""Sentences as Python callers hold them: lists of (word, tag) pairs, or conllu's TokenLists."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from hmmtag.corpus.block import Reading, checked_column
from hmmtag.corpus.formats.jsonl import UNPRINTABLE
from hmmtag.corpus.formats.registry import UNTAGGED
from hmmtag.corpus.reader import Reader
from hmmtag.corpus.sentence import NO_TAG, Multiword, Sentence, check_length
from hmmtag.errors import InputError, quoted
from hmmtag.files import PathLike

if TYPE_CHECKING:
    from conllu import Token, TokenList


class Pairs(list[tuple[str, str | None]]):
    """A list of (word, tag) that remembers what else its file said, for training and scoring."""

    origin: Sentence


class Corpus:
    """Tagged sentences, read afresh on each iteration."""

    def __init__(self, paths: Sequence[PathLike], reading: Reading) -> None:
        self._paths, self._reading = paths, reading

    def __iter__(self) -> Iterator[list[tuple[str, str | None]]]:
        for sentence in self._sentences(None):
            pairs = Pairs(zip(sentence.words, sentence.tag_list()))
            pairs.origin = replace(sentence, rows=None)
            yield pairs

    def _sentences(self, model_column: str | None) -> Iterator[Sentence]:
        return iter(Reader(self._paths, self._reading._replace(model_column=model_column)))


def read_corpus(
    *paths: PathLike,
    format: str = "auto",
    column: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    word_column: int | None = None,
) -> Iterable[list[tuple[str, str | None]]]:
    """The sentences of files or folders, each a list of (word, tag); None for a missing tag.

    The files are streamed, anew on each iteration. The options are those of the command line.
    """
    reading = Reading(format, encoding, separator, checked_column(column), word_column)
    reading = reading._replace(tagged=format not in UNTAGGED)
    Reader([], reading)  # a bad option is refused here, not at the first iteration
    return Corpus(paths, reading)


def as_sentences(items: Iterable[Any], column: str | None) -> Iterator[Sentence]:
    """Tagged sentences in any accepted form. `column` is for CoNLL-U that has not named one."""
    if isinstance(items, Corpus):
        yield from items._sentences(column)
        return
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        raise InputError("expected tagged sentences; for a file, pass hmmtag.read_corpus(path)")
    for number, item in enumerate(items, 1):
        sentence = item if isinstance(item, Sentence) else _as_sentence(item, number, column)
        if sentence.words:
            yield check_length(sentence)


def _as_sentence(item: Any, number: int, column: str | None) -> Sentence:
    if is_token_list(item):
        return _from_token_list(item, number, column or "upos")
    words: list[str] = []
    tags: list[str | None] = []
    for pair in item if isinstance(item, Iterable) else [item]:
        match pair:
            case [str() as word, str() | None as tag] if word and tag != "":
                words.append(word)
                tags.append(None if tag == NO_TAG else tag)
            case _:
                raise InputError(
                    f"sentence {number}: expected a (word, tag) pair of non-empty strings, "
                    f"found {quoted(str(pair))}; pass sentences that are lists of such pairs"
                )
    if UNPRINTABLE.search("".join(filter(None, tags))):
        raise InputError(f"sentence {number}: a tag holds a TAB or a line break; strip the tags")
    if isinstance(item, Pairs) and words == item.origin.words and tags == item.origin.tags:
        return item.origin
    return Sentence(words, tags, line=number)


def is_token_list(item: object) -> bool:
    # A caller who has a TokenList has imported conllu; others need not wait for the import.
    return "conllu" in sys.modules and isinstance(item, sys.modules["conllu"].TokenList)


def word_tokens(tokens: "TokenList") -> "list[Token]":
    """Without ranges and empty nodes."""
    return [token for token in tokens if not isinstance(token.get("id"), tuple)]


def _from_token_list(tokens: "TokenList", number: int, column: str) -> Sentence:
    from conllu.serializer import serialize_field

    def tag_of(token: "Token") -> str | None:
        tag, *feats = (serialize_field(token.get(field)) for field in _fields(column))
        return None if tag == NO_TAG else "|".join([tag, *(item for item in feats if item != "_")])

    sentence = Sentence([], line=number, column=column)
    sentence.words = [token["form"] for token in word_tokens(tokens)]
    sentence.tags, sentence.multiwords = list(map(tag_of, word_tokens(tokens))), []
    for token in tokens:
        match token.get("id"):
            case (first, "-", last):
                sentence.multiwords.append(Multiword(first - 1, last, token["form"]))
    return sentence


def with_tags(tokens: "TokenList", tags: Iterable[str], column: str) -> "TokenList":
    """A copy with the tags in `column`."""
    from conllu import Metadata, Token, TokenList
    from conllu.parser import parse_dict_value

    copy = TokenList(
        [Token(token) for token in tokens], Metadata(tokens.metadata), tokens.default_fields
    )
    field, *has_feats = _fields(column)
    for token, tag in zip(word_tokens(copy), tags):
        if has_feats:
            tag, _, feats = tag.partition("|")
            token["feats"] = parse_dict_value(feats)
        token[field] = tag
    return copy


def _fields(column: str) -> list[str]:
    from conllu.parser import DEFAULT_FIELDS

    return [DEFAULT_FIELDS[int(column) - 1]] if column.isdigit() else column.split("+")
