import click

from hmmtag.cli import console, headings, options, search_options
from hmmtag.cli.questions import ask, format_for, retag_option
from hmmtag.cli.running import RunChoice, run_options
from hmmtag.cli.shaping_options import WordChoice, word_options
from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.query.patterns import parsed
from hmmtag.corpus.query.question import Question
from hmmtag.corpus.writers.base import WriteOptions
from hmmtag.errors import OptionError

EXAMPLE = console.example(
    "hmmtag count survey.xlsx -m mixed --pattern NP --by age --top 20",
    "hmmtag count plays/ -m de --by speaker --keywords --only NOUN,VERB",
)


@click.command(cls=headings.Command, epilog=EXAMPLE)
@options.inputs_argument
@run_options
@options.outputs_option
@click.option(
    "--of",
    type=click.Choice(["lemma", "word", "tag", "xpos"]),
    help="Count these. By default lemmas are counted, or words where there are none.",
)
@click.option(
    "--pattern",
    metavar="PATTERN",
    help="Count the matches of this pattern; see `hmmtag search -h`.",
)
@click.option(
    "--by",
    metavar="FIELD",
    multiple=True,
    help="Make a list for each value of this field, such as folder, speaker or a table's column. "
    "Repeat it for more fields.",
)
@click.option(
    "--keywords",
    is_flag=True,
    help="With --by, list what each group has more often than the others, strongest first.",
)
@options.number_option("--top", least=1, help="List the first N of each group.")
@options.number_option("--min-count", least=0, default=1, help="List what a group has N times.")
@word_options
@retag_option
@search_options.dictionary_options
@options.reading_options
@console.quiet_option
def count(
    inputs: tuple[str, ...],
    running: RunChoice,
    output: str | None,
    of: str | None,
    pattern: str | None,
    by: tuple[str, ...],
    keywords: bool,
    top: int | None,
    min_count: int,
    words: WordChoice,
    retag: bool,
    choice: search_options.SearchChoice,
    reading: ReadOptions,
) -> int:
    """Count lemmas, words, tags or phrases, and compare groups of texts."""
    if keywords and not by:
        raise OptionError("--keywords compares groups; name their field, as in --by folder")
    question = Question(None if pattern is None else parsed(console.as_typed(pattern)), retag)
    question = question._replace(of=of, keywords=keywords, top=top, least=min_count)
    writing = WriteOptions(format_for(output, ("counts", "csv")), also=() if of else ("lemma",))
    fields = tuple(map(console.as_typed, by))
    return ask(question, writing, inputs, output, fields, running, choice, reading, words)
