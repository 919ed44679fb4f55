"""Penn Treebank .pos files: word/TAG over many lines, with chunk brackets."""

import re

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
    pairs: list[tuple[str, str]] = []
    start, closing = 0, False
    for number, line in block.lines():
        if re.fullmatch(r"\s*=+\s*", line):
            add_sentence(builder, start, pairs)
            pairs, closing = [], False
        elif line.strip() and not line.startswith("*x*"):
            for token in split_on_spaces(line):
                if token in ("[", "]"):
                    continue
                word, _, tag = token.rpartition("/")
                if not word or not tag or (word.endswith("\\") and word.strip("\\")):
                    raise block.error(
                        number,
                        f"{quoted(token)} is not word/TAG; give it a tag ({NO_TAG} for none)",
                    )
                if closing and tag not in CLOSERS:
                    add_sentence(builder, start, pairs)
                    pairs, closing = [], False
                start = start if pairs else number
                pairs.append((word, tag))
                closing = closing or tag == "."
    add_sentence(builder, start, pairs)
    return builder.batch()


def cut(text: str, layout: Layout) -> int:
    """After the last rule of = signs, or line whose full stop is followed by a new sentence."""
    new_sentence = r"(?=[\s\[\]]*+(?!\S*/(?:''|\)|\.)\s)\S++\s)"
    found = re.match(rf"(?s:.*)(?:^ *=+ *\n|/\. *\n{new_sentence})", text, re.MULTILINE)
    return found.end() if found else 0
