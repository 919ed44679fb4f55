import click

from hmmtag.cli import console, headings, options, search_options
from hmmtag.cli.model_choice import code_of
from hmmtag.cli.running import Run, RunChoice, run_options
from hmmtag.cli.shaping_options import (
    ShapingChoice,
    WordChoice,
    check_tags,
    shaping_options,
    word_options,
)
from hmmtag.corpus.block import NAMED_COLUMNS, ReadOptions
from hmmtag.corpus.writers.base import WriteOptions
from hmmtag.corpus.writers.registry import FORMATS
from hmmtag.errors import OptionError
from hmmtag.pipeline.search import MAX_NBEST

EXAMPLE = console.example('echo "She promised to back the bill." | hmmtag tag -m en')


@click.command(cls=headings.Command, epilog=EXAMPLE)
@options.inputs_argument
@run_options
@options.outputs_option
@options.writing_options(FORMATS)
@options.keep_columns_option
@shaping_options
@word_options
@click.option(
    "--preserve",
    is_flag=True,
    help="Copy every line and column of vertical input, and add or replace the tag.",
)
@click.option("--probs", is_flag=True, help="Add each word's tag probabilities.")
@options.number_option("--nbest", least=1, most=MAX_NBEST, help="Give the N best tag sequences.")
@search_options.keep_tags_option
@search_options.decoding_options
@options.reading_options
@console.quiet_option
def tag(
    inputs: tuple[str, ...],
    running: RunChoice,
    output: str | None,
    writing: WriteOptions,
    keep_columns: tuple[str, ...],
    shaping: ShapingChoice,
    words: WordChoice,
    preserve: bool,
    probs: bool,
    nbest: int | None,
    keep_tags: bool,
    choice: search_options.SearchChoice,
    reading: ReadOptions,
) -> int:
    """Tag text or a corpus, from files or stdin."""
    if nbest and choice.decode == "posterior":
        raise OptionError("--nbest ranks whole sequences; drop it, or drop --decode posterior")
    if preserve and (reading.skip_bad or running.where):
        option = "--where" if running.where else "--skip-bad"
        raise OptionError(f"--preserve copies every line; drop it, or drop {option}")
    run = Run(running, inputs, reading)
    if run.is_mixed and shaping.tags:
        raise OptionError("each language has XPOS tags of its own; use --also xpos in its place")
    loaded = run.loaded
    column = reading.column if reading.column in NAMED_COLUMNS else loaded.column
    writing = writing._replace(column=column, preserve=preserve, probs=probs, nbest=bool(nbest))
    writing = writing._replace(keeps_tags=keep_tags)
    writing = shaping.applied(writing, loaded)._replace(language=code_of(run.name))
    writing = words.applied(writing, reading)
    check_tags(writing, writing.tags, "model")
    search = choice.for_model(loaded, reading, writing.as_xpos)
    probs = probs or writing.format == "html"
    search = search._replace(keep_tags=keep_tags, probs=probs, nbest=nbest or 0)
    search = search._replace(is_for_review=writing.format == "html", reviews_xpos=writing.as_xpos)
    reading = reading._replace(
        also=writing.also,
        keeps_tags=keep_tags,
        keeps_source=writing.format == "tei",
    )
    if preserve and reading.format == "auto":
        reading = reading._replace(expects_columns=True)
    return run(reading, search, writing, output, keep_columns, [*choice.files, *words.stop_words])
