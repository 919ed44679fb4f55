"""Penn Treebank .pos files: word/TAG over many lines, with chunk brackets."""

import re
from collections.abc import Iterator

from hmmtag.corpus.block import Block, split_on_spaces
from hmmtag.corpus.sentence import NO_TAG, Sentence
from hmmtag.errors import quoted

CLOSERS = ("''", ")", ".")


def add_word(sentence: Sentence, word: str, tag: str) -> None:
    """Add a word as Penn files write it: with escapes, and VBG|NN for "either tag"."""
    first, *others = [part for part in tag.split("|") if part] or [tag]
    if others:
        sentence.also_right = sentence.also_right or {}
        sentence.also_right[len(sentence.words)] = others
    sentence.words.append(word.replace("\\/", "/").replace("\\*", "*"))
    sentence.tags = sentence.tags or []
    sentence.tags.append(None if first == NO_TAG else first)


def parse(block: Block) -> Iterator[Sentence]:
    sentence, closing = None, False
    for number, line in block.lines():
        if re.fullmatch(r"\s*=+\s*", line):
            if sentence:
                yield sentence
            sentence, closing = None, False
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
                if sentence and closing and tag not in CLOSERS:
                    yield sentence
                    sentence, closing = None, False
                sentence = sentence or Sentence([], None, block.source, number)
                add_word(sentence, word, tag)
                closing = closing or tag == "."
    if sentence:
        yield sentence


def cut(text: str) -> int:
    """After the last rule of = signs, or line whose full stop is followed by a new sentence."""
    new_sentence = r"(?=[\s\[\]]*+(?!\S*/(?:''|\)|\.)\s)\S++\s)"
    found = re.match(rf"(?s:.*)(?:^ *=+ *\n|/\. *\n{new_sentence})", text, re.MULTILINE)
    return found.end() if found else 0
