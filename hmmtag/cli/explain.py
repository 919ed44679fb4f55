from itertools import islice

import click

from hmmtag.cli import console, headings, options, search_options, streams
from hmmtag.cli.model_choice import choose_model
from hmmtag.cli.output import Inputs, write_page
from hmmtag.corpus.block import ReadOptions
from hmmtag.errors import ImpossibleSentenceError, InputError, OptionError, quoted, visible
from hmmtag.pipeline.contractions import expand_contractions
from hmmtag.reports import trellis_page
from hmmtag.reports.tables import as_text, page
from hmmtag.reports.trellis import SUMS, Trellis, trellis_of

MAX_SENTENCES = 10

EXAMPLE = console.example('echo "Time flies." | hmmtag explain -m en --html trellis.html')


@click.command(cls=headings.Command, epilog=EXAMPLE)
@click.argument("source", type=options.PATH, default="-", metavar="[INPUT]")
@options.model_option
@click.option(
    "--show",
    metavar="TABLES",
    multiple=True,
    help="Add these tables, and the sentence's probability: forward, backward or forward,backward.",
)
@options.html_option
@search_options.keep_tags_option
@search_options.lattice_options
@options.reading_options
@console.quiet_option
def explain(
    source: str,
    model: str | None,
    show: tuple[str, ...],
    html: str | None,
    keep_tags: bool,
    choice: search_options.SearchChoice,
    reading: ReadOptions,
) -> None:
    """Show the Viterbi trellis: why each tag was chosen."""
    sums = _sums(show)
    _, loaded = choose_model(model, [source], reading)
    search = choice.for_model(loaded, reading)._replace(keep_tags=keep_tags)
    batches = streams.untagged_batches(
        [source], reading._replace(keeps_tags=keep_tags), loaded, user_words=search.words
    )
    sentences = (batch.select([one]) for batch in batches for one in range(len(batch.lengths)))
    trellises = []
    for sentence in islice(sentences, MAX_SENTENCES):
        expansion = expand_contractions(sentence, loaded.segmenter, search)
        trellis = trellis_of(loaded.model, expansion.words if expansion else sentence, search, sums)
        trellises.append(trellis)
        console.write("\n" * (len(trellises) > 1) + _text(trellis))
    if not trellises:
        raise InputError("the input has no sentence to explain; pipe one in, or name a file")
    if next(sentences, None):
        console.note(f"only the first {MAX_SENTENCES} sentences are explained")
    if html:
        sections = "\n".join(map(trellis_page.section, trellises))
        write_page(html, page("Viterbi trellis", sections), Inputs([source, model, *choice.files]))
    for trellis in trellises:
        if trellis.fault:
            raise ImpossibleSentenceError(trellis.fault)


def _sums(show: tuple[str, ...]) -> tuple[str, ...]:
    names = {name.strip().lower() for listed in show for name in listed.split(",")}
    for name in sorted(names.difference(SUMS)):
        raise OptionError(f"--show has no table {quoted(name)}; choose from {','.join(SUMS)}")
    return tuple(name for name in SUMS if name in names)


def _text(trellis: Trellis) -> str:
    viterbi, *sums = trellis.tables()
    path = "" if trellis.fault else f"best path (*): {visible(trellis.best_path())}\n"
    guesses = "(?) = a new word, whose tags are guessed from its spelling\n" * any(
        column.guessed for column in trellis.columns
    )
    text = f"{as_text([viterbi, *trellis.key()])}\n{trellis.legend()}\n{guesses}{path}"
    return f"{text}\n{as_text(sums)}\n{trellis.total()}\n" if sums else text
