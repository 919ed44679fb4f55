"""The whole road for one batch. It takes and gives plain values, so it can run anywhere."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import Block
from hmmtag.corpus.omissions import Omissions
from hmmtag.corpus.selection import Census, Selection
from hmmtag.corpus.writers.base import WriteOptions
from hmmtag.corpus.writers.blank_lines import with_blank_lines
from hmmtag.corpus.writers.registry import WRITABLE, writer_for
from hmmtag.corpus.writers.shaping import shaped
from hmmtag.errors import InputError
from hmmtag.pipeline.annotating import analyse
from hmmtag.pipeline.batching import batch_of, is_short_prose, joined_prose, segment
from hmmtag.pipeline.coverage import Coverage
from hmmtag.pipeline.search import Search, impossible
from hmmtag.storage.model_file import LoadedModel


class Task(NamedTuple):
    blocks: list[Block]
    writing: WriteOptions


class Output(NamedTuple):
    # For the writer, each with its source if the job keeps those apart.
    pieces: list[tuple[str, Any]]
    unreadable: dict[str, str]  # the error for each such source
    faults: list[str]  # a message for each impossible sentence
    omissions: Omissions
    coverage: Coverage
    used_entries: set[str]  # the words of the user's dictionary that were met
    census: Census
    format: str  # of the input


class Job(NamedTuple):
    loaded: LoadedModel
    search: Search
    apart: bool = False  # each source has its own output, so one's fault need not stop the rest
    selection: Selection = Selection()
    name: str | None = None  # of the model, for the field `language`

    def run(self, task: Task) -> Output:
        omissions, unreadable = Omissions(), dict[str, str]()
        census, first = Census(), task.blocks[0]
        batches = (
            self.selection(batch, first, self.name, census)
            for batch in self._read(task, omissions, unreadable)
        )
        batch = Batch.joined([batch for batch in batches if batch.size])
        search = self.search._replace(known=task.writing.format == "jsonl")
        layers = (*task.writing.also, *["xpos"] * task.writing.as_xpos)
        keeps_tokens = task.writing.format in WRITABLE and not task.writing.surface
        if task.writing.is_mixed:
            from hmmtag.pipeline.mixed import analyse_mixed

            batch, coverage = analyse_mixed(batch, search, layers, keeps_tokens), Coverage()
        else:
            batch = analyse(self.loaded, batch, search, layers, keeps_tokens)
            coverage = Coverage.of(self.loaded.model, batch)
        faults = [
            str(impossible(self.loaded.model, batch, sentence, position))
            for sentence, position in enumerate(batch.died or ())
            if position is not None
        ]
        blocks = list(map(self.selection.with_rows, task.blocks))
        pieces = list(self._write(blocks, shaped(batch, task.writing), task.writing))
        words = batch.words.compact().values if search.words.dictionary else ()
        used = set(filter(None, map(search.words.as_listed, words)))
        return Output(
            pieces, unreadable, faults, omissions, coverage, used, census, first.layout.format
        )

    def _read(
        self, task: Task, omissions: Omissions, unreadable: dict[str, str]
    ) -> Iterator[Batch]:
        segmenter, marks_files = self.loaded.segmenter, task.writing.names_files
        blocks = (block for block in task.blocks if block.text)
        for are_short, run in groupby(blocks, lambda block: marks_files and is_short_prose(block)):
            if are_short:
                yield segment(joined_prose(list(run)), segmenter, self.search.words)
                continue
            for block in run:
                try:
                    block = block._replace(omissions=None if task.writing.preserve else omissions)
                    yield batch_of(block, segmenter, marks_files, self.search.words)
                except InputError as error:
                    if self.apart:
                        unreadable.setdefault(block.source, str(error))
                    elif block.skip_bad and marks_files:
                        omissions.skip(str(error), "parts of files")
                    else:
                        raise

    def _write(
        self, blocks: list[Block], tagged: Batch, writing: WriteOptions
    ) -> Iterator[tuple[str, Any]]:
        writer = writer_for(writing)
        if not self.apart:
            yield (
                "",
                with_blank_lines(writer.piece(tagged, writing, blocks), tagged, blocks, writing),
            )
            return
        sentences = Counter(document.source for document in tagged.documents)
        runs = [(source, list(run)) for source, run in groupby(blocks, attrgetter("source"))]
        parts = tagged.split([sentences[source] for source, _ in runs])
        for (source, run), part in zip(runs, parts):
            yield source, with_blank_lines(writer.piece(part, writing, run), part, run, writing)
