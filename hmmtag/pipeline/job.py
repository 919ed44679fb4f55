"""The whole road for one batch. It takes and gives plain values, so it can run anywhere."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import groupby
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple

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
from hmmtag.pipeline.answering import filled_layers, with_both_tags, with_languages
from hmmtag.pipeline.batching import batch_of, is_short_prose, joined_prose, segment
from hmmtag.pipeline.corrections import Corrections, with_checked_kept
from hmmtag.pipeline.coverage import Coverage
from hmmtag.pipeline.search import Search, impossible
from hmmtag.storage.model_file import LoadedModel

if TYPE_CHECKING:
    from hmmtag.pipeline.mixed import Models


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
    used_corrections: set[int]
    census: Census
    format: str  # of the input
    given_tags: set[str]  # that the input had
    layers: set[str]  # those that have any values
    is_tagged_here: bool  # false if the input's own tags served for all of it


class Job(NamedTuple):
    loaded: LoadedModel
    search: Search
    apart: bool = False  # each source has its own output, so one's fault need not stop the rest
    selection: Selection = Selection()
    name: str | None = None  # of the model, for the field `language`
    models: "Models | None" = None  # under -m mixed
    corrections: Corrections | None = None

    def run(self, task: Task) -> Output:
        omissions, unreadable, census = Omissions(), dict[str, str](), Census()
        writing, first = task.writing, task.blocks[0]
        given_tags, parts, coverage = set[str](), list[Batch](), Coverage()
        is_tagged_here, found = False, set[int]()
        batches = (batch for batch in self._read(task, omissions, unreadable) if batch.size)
        for stands, run in groupby(batches, lambda batch: _stands(batch, writing)):
            name = None if stands else self.name
            if self.corrections:
                run = (
                    self.corrections(one, found, writing.preserve, writing.in_place) for one in run
                )
            selected = [self.selection(batch, first, name, census) for batch in run]
            batch = Batch.joined([_for_question(one, writing, stands) for one in selected])
            given_tags.update(() if writing.question and not stands else batch.given_tags.values)
            if not stands and batch.size:
                batch = with_checked_kept(batch, self.search, partial(self._tag, writing))
                is_tagged_here = True
                if not self.models:
                    coverage = coverage.plus(Coverage.of(self.loaded.model, batch))
            elif batch.checked is not None and batch.checked.any():
                batch = with_checked_kept(batch, self.search, partial(self._fill_in, writing))
            parts.append(with_both_tags(batch, writing.also) if writing.question else batch)
        batch = Batch.joined([part for part in parts if part.size])
        faults = [
            str(impossible(self.loaded.model, batch, sentence, position))
            for sentence, position in enumerate(batch.died or ())
            if position is not None
        ]
        blocks = task.blocks
        if writing.format == "lemmas":
            blocks = list(map(self.selection.with_rows, blocks))
        words = batch.words.compact().values if self.search.words.dictionary else ()
        return Output(
            list(self._write(blocks, shaped(batch, writing), writing)),
            unreadable,
            faults,
            omissions,
            coverage,
            set(filter(None, map(self.search.words.as_listed, words))),
            found,
            census,
            first.layout.format,
            given_tags,
            filled_layers(batch) if writing.question else set(),
            is_tagged_here,
        )

    def _tag(self, writing: WriteOptions, batch: Batch, search: Search) -> Batch:
        search = search._replace(known=writing.format == "jsonl" and not writing.question)
        layers = (*writing.also, *["xpos"] * writing.as_xpos)
        keeps_tokens = writing.format in WRITABLE and not (writing.surface or writing.question)
        if self.models:
            return self.models.analyse(batch, search, layers, keeps_tokens)
        layers = tuple(name for name in layers if name in self.loaded.layers.names)
        return analyse(self.loaded, batch, search, layers, keeps_tokens)

    def _fill_in(self, writing: WriteOptions, batch: Batch, search: Search) -> Batch:
        """In a corpus that stands as it is, only the checked sentences go to the model."""
        return self._tag(writing, batch, search) if search.keep_tags else batch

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
                    yield batch_of(block, segmenter, marks_files, self.search.words, self.models)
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


def _stands(batch: Batch, writing: WriteOptions) -> bool:
    """Whether the batch keeps its own tags, and needs no model."""
    question = writing.question
    return bool(question and not question.retags and batch.given_tags.values)


def _for_question(batch: Batch, writing: WriteOptions, stands: bool) -> Batch:
    question = writing.question
    if not (question and question.pattern and question.pattern.has_noun_phrase):
        return batch
    return with_languages(batch, question.language if stands else writing.language)
