"""The whole road for one batch. It takes and gives plain text, so it can run anywhere."""

from typing import NamedTuple

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import Block
from hmmtag.corpus.formats.registry import Writing
from hmmtag.pipeline.reading import batches_of
from hmmtag.pipeline.search import Search, impossible
from hmmtag.pipeline.tagging import tag
from hmmtag.storage.model_file import LoadedModel


class Output(NamedTuple):
    text: bytes
    faults: list[str]  # a message for each impossible sentence


class Job(NamedTuple):
    loaded: LoadedModel
    search: Search
    writing: Writing

    def run(self, blocks: list[Block]) -> Output:
        batch = Batch.joined(list(batches_of(blocks, self.loaded.segmenter)))
        batch = tag(self.loaded.model, batch, self.search)
        faults = [
            str(impossible(batch, sentence, position))
            for sentence, position in enumerate(batch.died or ())
            if position is not None
        ]
        return Output(self.writing.write(batch).encode(), faults)
