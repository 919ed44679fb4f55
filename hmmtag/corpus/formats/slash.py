"""word/TAG, a sentence a line: Brown, NLTK, and with `_` Stanford."""

from collections.abc import Sequence

from hmmtag.corpus.batch import NO_TAG, Batch, Document
from hmmtag.corpus.block import Block, split_on_spaces
from hmmtag.corpus.builder import BatchBuilder
from hmmtag.corpus.formats.markup_lines import element_of
from hmmtag.errors import quoted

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
