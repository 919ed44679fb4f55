"""Writing word/TAG, a sentence a line."""

from collections.abc import Sequence
from math import inf

import numpy as np

from hmmtag.arrays import flatten
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import NO_TAG, Batch
from hmmtag.corpus.block import Block
from hmmtag.corpus.formats.slash import NO_BREAK_SPACE
from hmmtag.corpus.writers import probabilities
from hmmtag.corpus.writers.base import WriteOptions, Writer
from hmmtag.corpus.writers.colours import coloured
from hmmtag.corpus.writers.printing import Column, interleave, separators
from hmmtag.errors import InputError, quoted


class SlashWriter(Writer):
    @staticmethod
    def piece(batch: Batch, writing: WriteOptions, blocks: Sequence[Block] = ()) -> bytes:
        if not batch.size:
            return b""
        return _write(batch, writing.tag_separator or "/", bool(writing.color))


def _escape(word: str) -> str:
    return word.replace("\\/", "\\\\/").replace(" ", NO_BREAK_SPACE)


def _write(batch: Batch, separator: str, color: bool) -> bytes:
    if batch.nbest is not None:
        return _write_nbest(batch, separator, color).encode()
    return _lines(batch, separator, color, "\n").encode()


def _write_nbest(batch: Batch, separator: str, color: bool) -> str:
    """A line for each sequence with its log probability, then a blank line."""
    best_tags = batch.by_sentence(batch.given_tags.tolist())
    lists = [paths or [(tags, -inf)] for paths, tags in zip(batch.nbest or (), best_tags)]
    endings = []
    for paths in lists:
        endings += [f"\t{log_prob:.4f}\n" for _, log_prob in paths]
        endings[-1] += "\n"
    copies = batch.select(np.arange(len(lists)).repeat(list(map(len, lists))))
    tags = Categorical.of(flatten(tags for paths in lists for tags, _ in paths))
    return _lines(copies._replace(tags=tags), separator, color, endings)


def _lines(batch: Batch, separator: str, color: bool, endings: str | list[str]) -> str:
    columns: list[Column] = [
        _printed_words(batch),
        separator,
        _printed_tags(batch, separator, color),
    ]
    if batch.probs is not None:
        columns += ["[", probabilities.as_text(batch.probs), "]"]
    return interleave(*columns, separators(batch, " ", endings))


def _printed_words(batch: Batch) -> Categorical[str]:
    values, codes = batch.words
    letters = "".join(values)
    needs_escapes = " " in letters or "\\/" in letters
    return Categorical(list(map(_escape, values)), codes) if needs_escapes else batch.words


def _printed_tags(batch: Batch, separator: str, color: bool) -> Categorical[str]:
    """With NO_TAG as a value of its own."""
    names, codes = batch.given_tags
    for code, tag in enumerate(names):
        if (separator in tag or " " in tag) and code in codes:
            sentence, _ = batch.locate(int((codes == code).argmax()))
            raise InputError(
                f"{batch.place(sentence)}: word{separator}TAG cannot hold the tag {quoted(tag)}; "
                "use --to vertical or --to jsonl"
            )
    tags = Categorical([NO_TAG, *names], codes + 1)
    return coloured(tags) if color else tags
