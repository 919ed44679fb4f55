import os
import shlex
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from hmmtag.cli import console, options, search_options, streams
from hmmtag.cli.destinations import Destinations
from hmmtag.cli.model_choice import choose_model, code_of, is_mixed
from hmmtag.cli.shaping_options import ShapingChoice, point_out_format, shaping_options
from hmmtag.corpus.block import NAMED_COLUMNS, ReadOptions
from hmmtag.corpus.input.source import is_terminal
from hmmtag.corpus.reader import Reader
from hmmtag.corpus.writers.base import WriteOptions
from hmmtag.corpus.writers.registry import FORMATS
from hmmtag.errors import HmmtagError, InputError, OptionError, quoted
from hmmtag.languages import MIXED
from hmmtag.pipeline.coverage import Coverage
from hmmtag.pipeline.job import Job, Output, Task
from hmmtag.pipeline.search import MAX_NBEST
from hmmtag.storage import locations

EXAMPLE = console.example('echo "She promised to back the bill." | hmmtag tag -m en')
MOST_USUAL_JOBS = 4
# Each process must work out the text's words for itself, so a smaller share would gain nothing.
BYTES_PER_JOB = 4 << 20


@click.command(epilog=EXAMPLE)
@options.inputs_argument
@options.mixed_model_option
@options.outputs_option
@options.writing_options(FORMATS)
@options.keep_columns_option
@shaping_options
@click.option(
    "--preserve",
    is_flag=True,
    help="Copy every line and column of vertical input, and add or replace the tag.",
)
@click.option("--probs", is_flag=True, help="Add each word's tag probabilities.")
@options.number_option("--nbest", least=1, most=MAX_NBEST, help="Give the N best tag sequences.")
@search_options.keep_tags_option
@search_options.decoding_options
@options.number_option(
    "--jobs",
    least=1,
    most=1024,
    help=f"Work on N processes at once. By default, large files use up to {MOST_USUAL_JOBS} cores.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Send the work to this Dask scheduler.")
@options.reading_options
@console.quiet_option
def tag(
    inputs: tuple[str, ...],
    model: str | None,
    output: str | None,
    writing: WriteOptions,
    keep_columns: tuple[str, ...],
    shaping: ShapingChoice,
    preserve: bool,
    probs: bool,
    nbest: int | None,
    keep_tags: bool,
    choice: search_options.SearchChoice,
    jobs: int | None,
    scheduler: str | None,
    reading: ReadOptions,
) -> int:
    """Tag text or a corpus, from files or stdin."""
    if scheduler and jobs and jobs > 1:
        raise OptionError("--jobs does not apply with --scheduler; size the cluster instead")
    if nbest and choice.decode == "posterior":
        raise OptionError("--nbest ranks whole sequences; drop it, or drop --decode posterior")
    if preserve and reading.skip_bad:
        raise OptionError("--preserve copies every line; drop it, or drop --skip-bad")
    for path in inputs:
        if " " in path and not Path(path).exists() and not Path(path).suffix[1:].isalnum():
            raise InputError(
                f"there is no file {quoted(path)}; to tag text, pipe it in: "
                f"echo {shlex.quote(path[:60])} | hmmtag tag"
            )
    sorter = None
    if is_mixed(model):
        from hmmtag.pipeline.language_sorting import LanguageSorter

        if shaping.tags:
            raise OptionError(
                "each language has XPOS tags of its own; use --also xpos in its place"
            )
        # The English model has all of UD's tags and all layers, so it stands in for reading.
        sorter, name, loaded = LanguageSorter(), MIXED, locations.bundled("en")
        writing, jobs = writing._replace(is_mixed=True), jobs or 1  # each process would load all
    else:
        name, loaded = choose_model(model, inputs, reading)
    loaded.model.prepare()
    column = reading.column if reading.column in NAMED_COLUMNS else loaded.column
    writing = writing._replace(column=column, preserve=preserve, probs=probs, nbest=bool(nbest))
    writing = shaping.applied(writing, loaded)._replace(language=code_of(name))
    search = choice.for_model(loaded, reading, writing.as_xpos)
    probs = probs or writing.format == "html"
    search = search._replace(keep_tags=keep_tags, probs=probs, nbest=nbest or 0)
    reading = reading._replace(
        also=writing.also,
        keeps_tags=keep_tags,
        kept_columns=keep_columns,
        keeps_source=writing.format == "tei",
    )
    if preserve and reading.format == "auto":
        reading = reading._replace(expects_columns=True)
    reader = streams.untagged_reader(inputs, reading, loaded)
    destinations = Destinations(reader, inputs, output, writing, choice.files)

    point_out_format(writing, destinations.paths)
    if any(map(is_terminal, reader.files)):
        end = "Ctrl-Z" if os.name == "nt" else "Ctrl-D"
        console.note(f"waiting for text: type a sentence on each line, and {end} to end")
    job = Job(loaded, search, destinations.apart)
    results = _Results(job, reader, destinations)
    with ExitStack() as stack:
        if output or not sys.stdout.isatty():  # a bar would garble tags on the same screen
            reader.advance = stack.enter_context(console.byte_progress("tagging", reader.size()))
        jobs = jobs or usual_jobs(reader.size())
        tasks = destinations.tasks()
        if sorter:
            tasks = (task._replace(blocks=list(map(sorter, task.blocks))) for task in tasks)
        outputs = _run(job, tasks, jobs, scheduler, stack)
        failures = destinations.write(results.pieces(outputs))
    results.report()
    if sorter and sorter.counts:
        console.note(sorter.summary())
    return 1 if failures or results.faults else 0


class _Results:
    """Passes the job's pieces on, and gathers what there is to say about it."""

    def __init__(self, job: Job, reader: Reader, destinations: Destinations) -> None:
        self._loaded, self._reader, self._destinations = job.loaded, reader, destinations
        self._coverage, self.faults = Coverage(), 0
        self._dictionary, self._used = job.search.words.dictionary, set[str]()

    def pieces(self, outputs: Iterable[Output]) -> Iterator[tuple[str, Any]]:
        for output in outputs:
            for source, message in output.unreadable.items():
                self._destinations.fail(source, message)
            yield from output.pieces
            if output.faults and not self.faults:
                console.fail(output.faults[0], 1)
            self.faults += len(output.faults)
            self._reader.omissions.add(output.omissions)
            self._used |= output.used_entries
            self._coverage = self._coverage.plus(output.coverage)

    def report(self) -> None:
        streams.report_omissions(self._reader)
        if self._dictionary:
            console.note(
                f"entries of the dictionary: {len(self._dictionary):,} read, "
                f"{len(self._used):,} used"
            )
        if self.faults > 1:
            console.note(
                f"{self.faults:,} such sentences in all were written with _ for their tags"
            )
        model, vocabulary = self._loaded.model, self._loaded.segmenter.vocabulary
        if warning := self._coverage.warning(model, vocabulary.knows):
            console.caution(warning)


def usual_jobs(size: int | None) -> int:
    """`size` is that of the input in bytes, or None if any of it is a pipe or a terminal."""
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    return max(min(cores, MOST_USUAL_JOBS, (size or 0) // BYTES_PER_JOB), 1)


def _run(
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
