"""Penn Treebank .pos files: word/TAG over many lines, with chunk brackets."""

import re
from collections.abc import Iterator

from hmmtag.corpus.batch import NO_TAG, Batch, Document
from hmmtag.corpus.block import Block, Layout, split_on_spaces
from hmmtag.corpus.builder import BatchBuilder
from hmmtag.errors import quoted

CLOSERS = ("''", ")", ".")


def add_sentence(builder: BatchBuilder, line: int, pairs: list[tuple[str, str]]) -> None:
    """From words and tags as Penn files write them: with escapes, and VBG|NN for "either tag"."""
    words = [word.replace("\\/", "/").replace("\\*", "*") for word, _ in pairs]
    choices = [[part for part in tag.split("|") if part] or [tag] for _, tag in pairs]
    also_right = {at: "|".join(tags[1:]) for at, tags in enumerate(choices) if len(tags) > 1}
    builder.add(line, words, [tags[0] for tags in choices], also_right=also_right)


def read(block: Block) -> Batch:
    builder = BatchBuilder(Document(block.source))
    for tokens in _sentences(block):
        with block.one_sentence():
            add_sentence(builder, tokens[0][0], [_pair(block, *token) for token in tokens])
    return builder.batch()


def _sentences(block: Block) -> Iterator[list[tuple[int, str]]]:
    """Each sentence's tokens, with their line numbers."""
    tokens: list[tuple[int, str]] = []
    closing = False  # the full stop has come, so only closing marks may still follow
    for number, line in block.lines():
        if re.fullmatch(r"\s*=+\s*", line):
            yield from [tokens] if tokens else []
            tokens, closing = [], False
        elif line.startswith("*x*"):
            block.leave_out("comment lines")
        elif line.strip():
            for token in split_on_spaces(line):
                if token in ("[", "]"):
                    continue
                tag = token.rpartition("/")[2]
                if closing and tag not in CLOSERS:
                    yield tokens
                    tokens, closing = [], False
                tokens.append((number, token))
                closing = closing or tag == "."
    if tokens:
        yield tokens


def _pair(block: Block, number: int, token: str) -> tuple[str, str]:
    word, _, tag = token.rpartition("/")
    if not word or not tag or (word.endswith("\\") and word.strip("\\")):
        raise block.error(
            number, f"{quoted(token)} is not word/TAG; give it a tag ({NO_TAG} for none)"
        )
    return word, tag


def cut(text: str, layout: Layout) -> int:
    """After the last rule of = signs, or line whose full stop is followed by a new sentence."""
    new_sentence = r"(?=[\s\[\]]*+(?!\S*/(?:''|\)|\.)\s)\S++\s)"
    found = re.match(rf"(?s:.*)(?:^ *=+ *\n|/\. *\n{new_sentence})", text, re.MULTILINE)
    return found.end() if found else 0
