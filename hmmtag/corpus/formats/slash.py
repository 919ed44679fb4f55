"""word/TAG, a sentence a line: Brown, NLTK, and with `_` Stanford."""

from collections.abc import Sequence
from math import inf

import numpy as np

from hmmtag.arrays import Array, flatten
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import NO_TAG, Batch, Document
from hmmtag.corpus.block import Block, split_on_spaces
from hmmtag.corpus.builder import BatchBuilder
from hmmtag.corpus.formats import probabilities
from hmmtag.corpus.formats.markup_lines import element_of
from hmmtag.corpus.formats.printing import interleave, join_pieces, separators
from hmmtag.errors import InputError, quoted

SEPARATORS = "/_=|"
NO_BREAK_SPACE = "\u00a0"


def split_token(token: str, separator: str) -> tuple[str, str]:
    """The word and the tag, either of which is empty if the token lacks it."""
    if separator == "_" and token.endswith("__"):
        return token[:-2], NO_TAG
    word, _, tag = token.rpartition(separator)
    return word, tag


def tagged_share(tokens: list[str], separator: str) -> float:
    return sum(all(split_token(token, separator)) for token in tokens) / max(len(tokens), 1)


def likely_separator(tokens: list[str]) -> str:
    """The separator that most tokens have. A tie goes to one that gives fewer or shorter tags."""

    def fit(separator: str) -> tuple[float, int]:
        tags = {split_token(token, separator)[1] for token in tokens} - {NO_TAG}
        return tagged_share(tokens, separator), -sum(map(len, tags))

    return max(SEPARATORS, key=fit)


def read(block: Block) -> Batch:
    builder = BatchBuilder(Document(block.source))
    for number, line in block.lines():
        if element_of(line, block.layout.markup):
            block.leave_out("lines of markup")
        elif line.strip():
            with block.one_sentence():
                builder.add(number, *_words_and_tags(block, number, line))
    batch = builder.batch()
    return batch._replace(words=batch.words.mapped(_unescape))


def _words_and_tags(block: Block, number: int, line: str) -> tuple[Sequence[str], Sequence[str]]:
    separator, tokens = block.layout.separator or "/", split_on_spaces(line)
    words, tags = zip(*[split_token(token, separator) for token in tokens])
    if "" in words or "" in tags:
        token = next(token for token in tokens if not all(split_token(token, separator)))
        raise block.error(
            number,
            f"{quoted(token)} is not word{separator}TAG; give it a tag ({NO_TAG} for none), "
            "or name the input's --format",
        )
    return words, tags


def _unescape(word: str) -> str:
    return word.replace("\\/", "/").replace(NO_BREAK_SPACE, " ")


def _escape(word: str) -> str:
    return word.replace("\\/", "\\\\/").replace(" ", NO_BREAK_SPACE)


def write(batch: Batch, separator: str) -> bytes:
    if batch.nbest is not None:
        return _write_nbest(batch, separator).encode()
    if batch.probs is not None:
        return _lines(batch, separator, ["\n"] * len(batch.lengths)).encode()
    # The time that joining takes goes by the number of pieces. So the separator, the tag and the
    # gap after it are made one piece.
    tags = _printed_tags(batch, separator)
    words = _printed_words(batch)
    pieces = [*words.values, *(separator + tag + gap for tag in tags.values for gap in " \n")]
    ending = len(words.values) + 2 * tags.codes
    ending[batch.last_tokens] += 1
    return join_pieces(Categorical(pieces, np.column_stack([words.codes, ending]).ravel()))


def _write_nbest(batch: Batch, separator: str) -> str:
    """A line for each sequence with its log probability, then a blank line."""
    own_tags = batch.by_sentence(batch.given_tags.tolist())
    lists = [paths or [(tags, -inf)] for paths, tags in zip(batch.nbest or (), own_tags)]
    endings = []
    for paths in lists:
        endings += [f"\t{log_prob:.4f}\n" for _, log_prob in paths]
        endings[-1] += "\n"
    copies = batch.select(np.arange(len(lists)).repeat(list(map(len, lists))))
    tags = Categorical.of(flatten(tags for paths in lists for tags, _ in paths))
    return _lines(copies._replace(tags=tags), separator, endings)


def _lines(batch: Batch, separator: str, endings: list[str]) -> str:
    columns: list[Array | str] = [
        _printed_words(batch).array(),
        separator,
        _printed_tags(batch, separator).array(),
    ]
    if batch.probs is not None:
        columns += ["[", probabilities.as_text(batch.probs), "]"]
    return interleave(*columns, separators(batch, " ", endings))


def _printed_words(batch: Batch) -> Categorical[str]:
    values, codes = batch.words
    letters = "".join(values)
    needs_escapes = " " in letters or "\\/" in letters
    return Categorical(list(map(_escape, values)), codes) if needs_escapes else batch.words


def _printed_tags(batch: Batch, separator: str) -> Categorical[str]:
    """With NO_TAG as a value of its own."""
    names, codes = batch.given_tags
    for code, tag in enumerate(names):
        if (separator in tag or " " in tag) and code in codes:
            sentence, _ = batch.locate(int((codes == code).argmax()))
            raise InputError(
                f"{batch.place(sentence)}: word{separator}TAG cannot hold the tag {quoted(tag)}; "
                "use --to vertical or --to jsonl"
            )
    return Categorical([NO_TAG, *names], codes + 1)
