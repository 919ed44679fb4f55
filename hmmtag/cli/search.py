import click

from hmmtag.cli import console, headings, options, search_options
from hmmtag.cli.questions import ask, format_for, retag_option
from hmmtag.cli.running import RunChoice, run_options
from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.query.patterns import parsed
from hmmtag.corpus.query.question import Question
from hmmtag.corpus.writers.base import WriteOptions

FORMATS = ("kwic", "csv", "jsonl")
EXAMPLE = console.example(
    "hmmtag search 'ADJ+ woman' novels/",
    """hmmtag search '[lemma="be"] ADV? [xpos="VBN"]' treebank.conllu --where genre=news""",
)


@click.command(cls=headings.Command, epilog=EXAMPLE)
@click.argument("pattern")
@options.inputs_argument
@run_options
@options.outputs_option
@click.option(
    "--to",
    type=click.Choice(FORMATS),
    help="Write this format. By default the output's name tells, or else it is kwic: a line for "
    "each match, with the matches under each other.",
)
@options.number_option(
    "--context",
    least=0,
    most=1_000_000,
    default=7,
    help="Show N words on each side, within the sentence.",
)
@click.option(
    "--sort",
    type=click.Choice(["left", "match", "right"]),
    help="Sort by these words, from the nearest. By default matches come as they are found.",
)
@options.number_option("--limit", least=1, help="Stop after N matches.")
@options.keep_columns_option
@retag_option
@search_options.dictionary_options
@options.reading_options
@console.quiet_option
def search(
    pattern: str,
    inputs: tuple[str, ...],
    running: RunChoice,
    output: str | None,
    to: str | None,
    context: int,
    sort: str | None,
    limit: int | None,
    keep_columns: tuple[str, ...],
    retag: bool,
    choice: search_options.SearchChoice,
    reading: ReadOptions,
) -> int:
    """Find words, lemmas and tags in texts, and show their contexts.

    \b
    A PATTERN is a regular expression over the words of a sentence:
      look                          a word or a lemma, in any case
      ADJ                           a tag
      NP                            a noun with its adjectives
      "colou?r"                     a word that fits a regular expression
      [lemma="be" & xpos!="VBZ"]    tests of word, lemma, tag, xpos and feats
      []                            any word
      ? * + {0,3} ( ) |             as usual
    """
    question = Question(parsed(console.as_typed(pattern)), retag, None, context, sort, limit)
    name = to or format_for(output, FORMATS)
    writing = WriteOptions(name, also=() if name == "kwic" else ("lemma",))
    return ask(question, writing, inputs, output, keep_columns, running, choice, reading)
