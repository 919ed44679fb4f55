from itertools import islice

import click

from hmmtag.cli import console, decoding, options, streams
from hmmtag.cli.output import Inputs, write_page
from hmmtag.corpus.block import Reading
from hmmtag.errors import InputError, visible
from hmmtag.pipeline.search import impossible
from hmmtag.reports import trellis_page
from hmmtag.reports.tables import page
from hmmtag.reports.trellis import trellis_of

MAX_SENTENCES = 10

EXAMPLE = console.example('echo "Time flies." | hmmtag explain -m en --html trellis.html')


@click.command(epilog=EXAMPLE)
@click.argument("source", type=options.PATH, default="-", metavar="[INPUT]")
@options.model_option
@options.html_option
@decoding.keep_tags_option
@decoding.lattice_options
@options.reading_options
@console.quiet_option
def explain(
    source: str,
    model: str | None,
    html: str | None,
    keep_tags: bool,
    choice: decoding.SearchChoice,
    reading: Reading,
) -> None:
    """Show the Viterbi trellis: why each tag was chosen."""
    _, loaded = streams.chosen_model(model)
    how = choice.for_model(loaded.model, reading.encoding)._replace(keep_tags=keep_tags)
    batches = streams.untagged_batches([source], reading, loaded)
    sentences = (batch.select([one]) for batch in batches for one in range(len(batch.lengths)))
    trellises = []
    for sentence in islice(sentences, MAX_SENTENCES):
        trellis = trellis_of(loaded.model, sentence, how)
        trellises.append(trellis)
        path = f"\nbest path (*): {visible(trellis.best_path())}" if trellis.died is None else ""
        console.write(
            "\n" * (len(trellises) > 1) + f"{trellis.table().text()}\n\n{trellis.legend()}{path}\n"
        )
    if not trellises:
        raise InputError("the input has no sentence to explain; pipe one in, or name a file")
    if next(sentences, None):
        console.note(f"only the first {MAX_SENTENCES} sentences are explained")
    if html:
        sections = "\n".join(map(trellis_page.section, trellises))
        write_page(html, page("Viterbi trellis", sections), Inputs([source, model, choice.lexicon]))
    for trellis in trellises:
        if trellis.died is not None:
            raise impossible(trellis.sentence, 0, trellis.died)
