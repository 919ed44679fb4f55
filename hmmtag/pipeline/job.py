"""The whole road for one batch. It takes and gives plain text, so it can run anywhere."""

from collections.abc import Iterator
from typing import NamedTuple

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import Block
from hmmtag.corpus.formats.vertical_writer import rewrite_with_tags
from hmmtag.corpus.omissions import Omissions
from hmmtag.corpus.writing import WriteOptions
from hmmtag.errors import InputError
from hmmtag.pipeline.annotating import analyse
from hmmtag.pipeline.batching import batch_of
from hmmtag.pipeline.coverage import Coverage
from hmmtag.pipeline.search import Search, impossible
from hmmtag.storage.model_file import LoadedModel


class Task(NamedTuple):
    blocks: list[Block]
    writing: WriteOptions


class Output(NamedTuple):
    texts: list[tuple[str, bytes]]  # each with its source, if the job keeps those apart
    unreadable: dict[str, str]  # the error for each such source
    faults: list[str]  # a message for each impossible sentence
    omissions: Omissions
    coverage: Coverage


class Job(NamedTuple):
    loaded: LoadedModel
    search: Search
    apart: bool = False  # each source has its own output, so one's fault need not stop the rest

    def run(self, task: Task) -> Output:
        omissions, unreadable = Omissions(), dict[str, str]()
        read: list[tuple[Block, Batch]] = []
        for block in task.blocks:
            try:
                block = block._replace(omissions=None if task.writing.preserve else omissions)
                read.append(
                    (block, batch_of(block, self.loaded.segmenter, task.writing.names_files))
                )
            except InputError as error:
                if self.apart:
                    unreadable.setdefault(block.source, str(error))
                elif block.skip_bad and task.writing.names_files:
                    omissions.skip(str(error), "parts of files")
                else:
                    raise

        batch = Batch.joined([batch for _, batch in read if batch.size])
        search = self.search._replace(known=task.writing.format == "jsonl")
        batch = analyse(self.loaded, batch, search, task.writing.also)
        faults = [
            str(impossible(self.loaded.model, batch, sentence, position))
            for sentence, position in enumerate(batch.died or ())
            if position is not None
        ]
        texts = list(self._write(read, batch, task.writing))
        return Output(texts, unreadable, faults, omissions, Coverage.of(self.loaded.model, batch))

    def _write(
        self, read: list[tuple[Block, Batch]], tagged: Batch, writing: WriteOptions
    ) -> Iterator[tuple[str, bytes]]:
        if not self.apart and not writing.preserve:
            yield "", writing.write(tagged)
            return
        start = 0
        for block, batch in read:
            own = tagged.select(range(start, start + len(batch.lengths)))
            start += len(batch.lengths)
            copies_lines = writing.preserve and block.layout.format == "vertical"
            yield (
                block.source,
                rewrite_with_tags(block, own).encode() if copies_lines else writing.write(own),
            )
