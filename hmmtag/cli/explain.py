from itertools import islice

import click

from hmmtag.cli import console, options
from hmmtag.corpus.block import Reading
from hmmtag.errors import InputError, visible
from hmmtag.evaluation import trellis_page
from hmmtag.evaluation.tables import page
from hmmtag.evaluation.trellis import trellis_of
from hmmtag.models import store
from hmmtag.tagging import impossible

MAX_SENTENCES = 10


@click.command(
    epilog=console.example('echo "Time flies." | hmmtag explain -m en --html trellis.html')
)
@click.argument("source", type=options.PATH, default="-", metavar="[INPUT]")
@options.model_option
@click.option("--html", type=options.PATH, help="Also write a self-contained page that draws it.")
@click.option(
    "--keep-tags", is_flag=True, help="Keep the input's tags, and let them inform the rest."
)
@options.search_options
@options.reading_options
@console.quiet_option
def explain(
    source: str,
    model: str | None,
    html: str | None,
    keep_tags: bool,
    choice: options.SearchChoice,
    reading: Reading,
) -> None:
    """Show the Viterbi trellis: why each tag was chosen."""
    bundle = store.load(options.model_name(model))
    search = choice.for_model(bundle.model, reading.encoding)._replace(keep_tags=keep_tags)
    sentences = iter(options.untagged_reader([source], reading, bundle))
    trellises = []
    for sentence in islice(sentences, MAX_SENTENCES):
        trellises.append(trellis := trellis_of(bundle.model, sentence, search))
        path = f"\nbest path (*): {visible(trellis.best_path())}" if trellis.died is None else ""
        console.write(
            "\n" * (len(trellises) > 1) + f"{trellis.table().text()}\n\n{trellis.legend()}{path}\n"
        )
    if not trellises:
        raise InputError("the input has no sentence to explain; pipe one in, or name a file")
    if next(sentences, None):
        console.note(f"only the first {MAX_SENTENCES} sentences are explained")
    if html:
        with options.output_to(html) as write:
            write(page("Viterbi trellis", "\n".join(map(trellis_page.section, trellises))).encode())
    for trellis in trellises:
        if trellis.died is not None:
            raise impossible(trellis.sentence, trellis.died)
