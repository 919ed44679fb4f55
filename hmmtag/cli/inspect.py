from functools import reduce
from operator import or_
from pathlib import Path

import click

from hmmtag.cli import console, options, streams
from hmmtag.corpus.block import Reading
from hmmtag.models.options import Options
from hmmtag.reports import inspection
from hmmtag.reports.tables import as_text
from hmmtag.storage import locations
from hmmtag.training import supervised

EXAMPLE = console.example("hmmtag inspect en --word back")


@click.command(epilog=EXAMPLE)
@click.argument("source", type=options.PATH, metavar="MODEL_OR_CORPUS")
@click.option("--word", help="Show this word's tag probabilities.")
@click.option("--tag", help="Show this tag's likeliest successors and words.")
@options.json_option
@options.reading_options
@console.quiet_option
def inspect(
    source: str, word: str | None, tag: str | None, as_json: bool, reading: Reading
) -> None:
    """Show a model's or corpus's tags, ambiguity and tables."""
    is_model = source in locations.BUNDLED and not Path(source).is_dir()
    is_model = (
        is_model
        or locations.is_toml(source)
        or source.endswith(".hmmtag")
        or locations.is_model(source)
    )
    views = []
    if is_model:
        loaded = locations.load(source)
    else:  # a corpus is inspected through its counts, which the baseline holds
        sentences = streams.tagged_batches([source], reading, None)
        loaded = supervised.train(sentences, Options("baseline"), name=source)
    if word is not None:
        views.append(inspection.word_view(loaded.model, console.as_typed(word), guess=is_model))
    if tag is not None:
        views.append(inspection.tag_view(loaded.model, console.as_typed(tag)))
    if not views:
        views = [inspection.provenance(loaded)] * is_model + [inspection.overview(loaded.model)]
    view = reduce(or_, views)
    if as_json:
        console.write_json(view.data)
    else:
        console.write(as_text(view.tables))
