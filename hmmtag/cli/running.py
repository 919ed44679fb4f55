"""What `tag`, `search` and `count` share: their model, and sending their input along the road."""

import os
import shlex
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

import click

from hmmtag.cli import console, options, streams
from hmmtag.cli.destinations import Destinations
from hmmtag.cli.model_choice import choose_model, code_of, is_mixed
from hmmtag.cli.shaping_options import check_tags
from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.formats.registry import UNTAGGED
from hmmtag.corpus.input.source import is_terminal
from hmmtag.corpus.metadata import read_metadata
from hmmtag.corpus.selection import Census, Condition, Selection
from hmmtag.corpus.writers.base import WriteOptions
from hmmtag.errors import HmmtagError, InputError, OptionError, quoted
from hmmtag.languages import MIXED
from hmmtag.pipeline.corrections import read_corrections
from hmmtag.pipeline.coverage import Coverage
from hmmtag.pipeline.job import Job, Output, Task
from hmmtag.pipeline.search import Search
from hmmtag.storage import locations

MOST_USUAL_JOBS = 4
# Each process must work out the text's words for itself, so a smaller share would gain nothing.
BYTES_PER_JOB = 4 << 20
# A file in any other format shows at its start all the fields that it has.
WITH_LATE_FIELDS = ("conllu", "vertical", "xml", "subtitles")
REPLACED_TAGS = {
    "counts": "to count them as they stand, use `hmmtag count`",
    "html": "to review them, add --keep-tags",
}


class RunChoice(NamedTuple):
    """What the user typed."""

    model: str | None
    where: tuple[str, ...]
    metadata: str | None
    corrections: tuple[str, ...]
    languages: tuple[str, ...]
    language_column: str | None
    jobs: int | None
    scheduler: str | None


run_options = options.option_group(
    "running",
    RunChoice,
    options.mixed_model_option,
    click.option(
        "--where",
        metavar="FIELD=A,B",
        multiple=True,
        help="Take only the sentences whose field has one of these values; with !=, none of them. "
        "Repeat it for more conditions.",
    ),
    click.option(
        "--metadata",
        type=options.PATH,
        metavar="TABLE",
        help="Take more fields from this table, whose first column names a file or a text.",
    ),
    click.option(
        "--corrections",
        type=options.PATH,
        metavar="FILE",
        multiple=True,
        help="Wherever a sentence of this CoNLL-U file recurs, give it these words, tags and "
        "lemmas. Repeat it for more files; a later one wins.",
    ),
    click.option(
        "--languages",
        metavar="CODES",
        multiple=True,
        help="Choose among these languages alone. CODE=FILE gives one a model of your own.",
    ),
    click.option(
        "--language-column",
        metavar="NAME",
        help="Take each text's language, as a code or a name, from this column or field.",
    ),
    options.number_option(
        "--jobs",
        least=1,
        most=1024,
        help="Work on N processes at once. "
        f"By default, large files use up to {MOST_USUAL_JOBS} cores.",
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Send the work to this Dask scheduler."),
)


class Run:
    """Choosing the model comes first, since the other options are checked against it."""

    def __init__(
        self,
        choice: RunChoice,
        inputs: Sequence[str],
        reading: ReadOptions,
        may_be_unused: bool = False,
    ) -> None:
        if choice.scheduler and choice.jobs and choice.jobs > 1:
            raise OptionError("--jobs does not apply with --scheduler; size the cluster instead")
        _refuse_text_as_path(inputs)
        self._choice, self._inputs, self.is_mixed = choice, inputs, is_mixed(choice.model)
        self._model_notes: list[str] = []  # these wait until the model has tagged something
        self._census, self._coverage, self._faults = Census(), Coverage(), 0
        self._used, self._found = set[str](), set[int]()  # of the dictionary, and the corrections
        self._is_read = False  # to its end
        self._tags, self._layers = set[str](), set[str]()  # that the words of a question have had
        self._has_retagged = False
        note = self._model_notes.append if may_be_unused else console.note
        if (choice.languages or choice.language_column) and not self.is_mixed:
            raise OptionError("--languages and --language-column choose models; add -m mixed")
        if self.is_mixed:
            # The English model has all of UD's tags and all layers, so it stands in for reading.
            self.name, self.loaded = MIXED, locations.bundled("en")
        else:
            self.name, self.loaded = choose_model(choice.model, inputs, reading, note)

    def __call__(
        self,
        reading: ReadOptions,
        search: Search,
        writing: WriteOptions,
        output: str | None,
        kept: tuple[str, ...],
        other_files: Iterable[str | None],
    ) -> int:
        """Returns the exit code. `kept` names the fields to write."""
        choice, selection = self._choice, self._selection(kept, reading)
        reading = reading._replace(fields=selection.named)
        self._reader = reader = streams.untagged_reader(self._inputs, reading, self.loaded)
        writing = writing._replace(is_mixed=self.is_mixed)
        files = [*other_files, choice.metadata, *choice.corrections]
        self._destinations = Destinations(reader, self._inputs, output, writing, files, selection)
        self._destinations.point_out_format()
        if any(map(is_terminal, reader.files)):
            end = "Ctrl-Z" if os.name == "nt" else "Ctrl-D"
            console.note(f"waiting for text: type a sentence on each line, and {end} to end")
        if not writing.question:
            self.loaded.model.prepare()
        name = code_of(self.name) or self.name
        job = Job(self.loaded, search, self._destinations.apart, selection, name)
        if choice.corrections:
            layers = (*writing.also, *["xpos"] * writing.as_xpos)
            checked = read_corrections(choice.corrections, self.loaded.column, layers)
            job = job._replace(corrections=checked)
        tasks, sorter = self._destinations.tasks(), None
        if self.is_mixed:
            from hmmtag.cli.mixed_choice import sorter_and_models

            sorter, models = sorter_and_models(choice.languages, selection)
            job = job._replace(models=models)
            tasks = (task._replace(blocks=list(map(sorter, task.blocks))) for task in tasks)
        with ExitStack() as stack:
            if output or not sys.stdout.isatty():  # a bar would garble tags on the same screen
                progress = console.byte_progress("tagging", reader.size())
                reader.advance = stack.enter_context(progress)
            # Under -m mixed, each process would load all the models.
            jobs = choice.jobs or (1 if sorter else usual_jobs(reader.size()))
            outputs = _outputs(job, tasks, jobs, choice.scheduler, stack)
            failures = self._destinations.write(self._pieces(outputs, writing))
        self._report(job)
        if sorter and sorter.counts:
            console.note(sorter.summary())
        return 1 if failures or self._faults else 0

    def _selection(self, kept: tuple[str, ...], reading: ReadOptions) -> Selection:
        choice = self._choice
        conditions = tuple(Condition.parse(console.as_typed(one)) for one in choice.where)
        path, column = choice.metadata, choice.language_column
        metadata = read_metadata(path, reading.encoding, console.note) if path else {}
        return Selection(conditions, metadata, kept, column and console.as_typed(column))

    def _pieces(
        self, outputs: Iterable[Output], writing: WriteOptions
    ) -> Iterator[tuple[str, Any]]:
        """Passes the job's pieces on, and gathers what there is to say about it."""
        for output in outputs:
            for source, message in output.unreadable.items():
                self._destinations.fail(source, message)
            self._census.add(output.census)
            if len(self._reader.files) == 1 and output.format not in WITH_LATE_FIELDS:
                self._census.check()
            self._watch_tags(output, writing)
            if output.faults and not self._faults:
                console.fail(output.faults[0], 1)
            self._faults += len(output.faults)
            self._reader.omissions.add(output.omissions)
            self._used |= output.used_entries
            self._found |= output.used_corrections
            self._coverage = self._coverage.plus(output.coverage)
            yield from output.pieces
        self._census.check()
        self._check_question(writing)
        self._is_read = True

    def _watch_tags(self, output: Output, writing: WriteOptions) -> None:
        """A model's tags are known at once, and a corpus's only when all of it has been read."""
        self._layers |= output.layers
        self._tags |= output.given_tags
        if output.is_tagged_here and writing.question:
            while self._model_notes:
                console.note(self._model_notes.pop())
            self._tags.update(self.loaded.model.tags)
            if output.format in UNTAGGED:
                self._check_question(writing)
        elif output.is_tagged_here and output.given_tags and not self._has_retagged:
            self._has_retagged = True
            if writing.format in REPLACED_TAGS and not self._reader.reading.keeps_tags:
                console.note(f"the input's tags were replaced; {REPLACED_TAGS[writing.format]}")

    def _check_question(self, writing: WriteOptions) -> None:
        if writing.question and self._tags:
            writing.question.check(self._tags, self._layers)
            check_tags(writing, self._tags, "corpus")

    def _report(self, job: Job) -> None:
        streams.report_omissions(self._reader)
        for note in job.selection.notes(self._census) if self._is_read else ():
            console.note(note)
        if dictionary := job.search.words.dictionary:
            console.note(
                f"entries of the dictionary: {len(dictionary):,} read, {len(self._used):,} used"
            )
        if job.corrections is not None and self._is_read:
            used, lacking = len(self._found), len(job.corrections) - len(self._found)
            console.note(f"checked sentences: {used:,} applied, {lacking:,} not found")
        if self._faults > 1:
            console.note(
                f"{self._faults:,} such sentences in all were written with _ for their tags"
            )
        model, vocabulary = self.loaded.model, self.loaded.segmenter.vocabulary
        if warning := self._coverage.warning(model, vocabulary.knows):
            console.caution(warning)


def _refuse_text_as_path(inputs: Sequence[str]) -> None:
    for path in inputs:
        if " " in path and not Path(path).exists() and not Path(path).suffix[1:].isalnum():
            raise InputError(
                f"there is no file {quoted(path)}; to tag text, pipe it in: "
                f"echo {shlex.quote(path[:60])} | hmmtag tag"
            )


def usual_jobs(size: int | None) -> int:
    """`size` is that of the input in bytes, or None if any of it is a pipe or a terminal."""
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    return max(min(cores, MOST_USUAL_JOBS, (size or 0) // BYTES_PER_JOB), 1)


def _outputs(
    job: Job, tasks: Iterable[Task], jobs: int, scheduler: str | None, stack: ExitStack
) -> Iterator[Output]:
    if jobs == 1 and not scheduler:
        return map(job.run, tasks)
    from hmmtag.pipeline.workers import in_order, processes

    if not scheduler:
        return in_order(stack.enter_context(processes(job, jobs)), tasks)
    try:
        from hmmtag.pipeline.cluster import cluster
    except ImportError as error:
        raise HmmtagError("--scheduler needs Dask; run `pip install distributed`") from error
    return in_order(stack.enter_context(cluster(job, scheduler)), tasks)
