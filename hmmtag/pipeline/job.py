"""The work on one batch. It takes and gives plain text, so it can run anywhere."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from hmmtag.corpus.block import Block
from hmmtag.corpus.formats.registry import Writing, parse
from hmmtag.pipeline.search import Search
from hmmtag.pipeline.shortcut import tagged_tokens
from hmmtag.pipeline.tagging import tag_sentences
from hmmtag.tagger import Tagger

# The least characters in a batch. Small batches waste time in numpy's calls, large ones memory.
BATCH, CONLLU_BATCH = 400_000, 2_000_000


class Output(NamedTuple):
    text: bytes
    faults: list[str]  # a message for each impossible sentence


class Job(NamedTuple):
    tagger: Tagger
    search: Search
    writing: Writing

    def run(self, blocks: list[Block]) -> Output:
        model, _, tokeniser, *_ = self.tagger._loaded
        if (
            self.search == Search()
            and self.writing.format == "slash"
            and (text := tagged_tokens(model, blocks))
        ):
            return Output(text, [])
        sentences = [sentence for block in blocks for sentence in parse(block, tokeniser)]
        errors = tag_sentences(model, sentences, self.search)
        return Output(self.writing.write(sentences).encode(), list(map(str, errors)))


def batches(blocks: Iterable[Block]) -> Iterator[list[Block]]:
    """Small files share a batch. A batch never waits for input that has paused."""
    batch, size = [], 0
    for block in blocks:
        batch.append(block)
        size += len(block.text)
        if block.idle or size >= (CONLLU_BATCH if block.layout.format == "conllu" else BATCH):
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
