import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import chain

import click

from hmmtag.cli import console, decoding, options, streams
from hmmtag.corpus.block import NAMED_COLUMNS, Block, Reading
from hmmtag.corpus.formats.conllu_writer import Numbering
from hmmtag.corpus.formats.registry import Writing, default_output
from hmmtag.errors import HmmtagError, OptionError
from hmmtag.pipeline.job import Job, Output
from hmmtag.pipeline.reading import grouped
from hmmtag.pipeline.search import MAX_NBEST
from hmmtag.storage import locations

EXAMPLE = console.example('echo "She promised to back the bill." | hmmtag tag -m en')


@click.command(epilog=EXAMPLE)
@options.inputs_argument
@options.model_option
@options.output_option
@options.to_option
@click.option("--probs", is_flag=True, help="Add each word's tag probabilities.")
@options.number_option("--nbest", least=1, most=MAX_NBEST, help="Give the N best tag sequences.")
@decoding.keep_tags_option
@options.dummy_tree_option
@decoding.decoding_options
@options.number_option("--jobs", least=1, most=1024, default=1, help="Worker processes.")
@click.option("--scheduler", metavar="ADDRESS", help="Send the work to this Dask scheduler.")
@options.reading_options
@console.quiet_option
def tag(
    inputs: tuple[str, ...],
    model: str | None,
    output: str | None,
    to: str | None,
    probs: bool,
    nbest: int | None,
    keep_tags: bool,
    dummy_tree: bool,
    choice: decoding.SearchChoice,
    jobs: int,
    scheduler: str | None,
    reading: Reading,
) -> int:
    """Tag text or a corpus, from files or stdin."""
    if scheduler and jobs > 1:
        raise OptionError("--jobs does not apply with --scheduler; size the cluster instead")
    if nbest and choice.decode == "posterior":
        raise OptionError("--nbest ranks whole sequences; drop it, or drop --decode posterior")
    loaded = locations.load(streams.model_name(model))
    loaded.model.prepare()
    how = choice.for_model(loaded.model, reading.encoding)
    how = how._replace(keep_tags=keep_tags, probs=probs, nbest=nbest or 0, known=to == "jsonl")
    reader = streams.untagged_reader(inputs, reading, loaded)
    faults = 0
    with ExitStack() as stack:
        write = stack.enter_context(streams.output_to(output))
        if output or not sys.stdout.isatty():  # a bar would garble tags on the same screen
            reader.advance = stack.enter_context(console.byte_progress("tagging", reader.size()))
        blocks = reader.blocks()
        if (first := next(blocks, None)) is None:
            return 0
        to = options.output_format(to or default_output(first.layout.format), dummy_tree)
        column = reading.column if reading.column in NAMED_COLUMNS else loaded.column
        job, number = Job(loaded, how, Writing(to, column, dummy_tree)), Numbering()
        for result in _run(job, grouped(chain([first], blocks)), jobs, scheduler, stack):
            write(number(result.text))
            if result.faults and not faults:
                console.fail(result.faults[0], 1)
            faults += len(result.faults)
    if faults > 1:
        console.note(f"{faults:,} such sentences in all were written with _ for their tags")
    return 1 if faults else 0


def _run(
    job: Job, work: Iterable[list[Block]], jobs: int, scheduler: str | None, stack: ExitStack
) -> Iterator[Output]:
    if jobs == 1 and not scheduler:
        return map(job.run, work)
    from hmmtag.pipeline.workers import in_order, processes

    if not scheduler:
        return in_order(stack.enter_context(processes(job, jobs)), work)
    try:
        from hmmtag.pipeline.cluster import cluster
    except ImportError as error:
        raise HmmtagError("--scheduler needs Dask; run `pip install distributed`") from error
    return in_order(stack.enter_context(cluster(job, scheduler)), work)
