from functools import reduce
from itertools import islice
from operator import or_
from pathlib import Path

import click

from hmmtag.cli import console, headings, options, streams
from hmmtag.corpus.block import ReadOptions
from hmmtag.errors import ModelError, OptionError
from hmmtag.languages import BUNDLED, bundled_name, how_to_train
from hmmtag.lexicon.files import HEADER, table_text
from hmmtag.models.options import Options
from hmmtag.reports import inspection
from hmmtag.reports.tables import as_text
from hmmtag.storage import locations
from hmmtag.training import supervised

ROWS_AT_ONCE = 50_000
EXAMPLE = console.example("hmmtag inspect en --word back")


@click.command(cls=headings.Command, epilog=EXAMPLE)
@click.argument("source", type=options.PATH, metavar="MODEL_OR_CORPUS")
@click.option("--word", help="Show this word's tag probabilities.")
@click.option("--tag", help="Show this tag's likeliest successors and words.")
@click.option("--states", is_flag=True, help="Show the hidden states, by their commonest words.")
@click.option(
    "--lexicon", is_flag=True, help="Write the model's lexicon, as a table that `train` reads."
)
@options.json_option
@options.reading_options
@console.quiet_option
def inspect(
    source: str,
    word: str | None,
    tag: str | None,
    states: bool,
    lexicon: bool,
    as_json: bool,
    reading: ReadOptions,
) -> None:
    """Show a model's or corpus's tags, ambiguity and tables."""
    is_model = (
        (source in BUNDLED and not Path(source).is_dir())
        or (bool(bundled_name(source) or how_to_train(source)) and not Path(source).exists())
        or locations.is_toml(source)
        or source.endswith(".hmmtag")
        or locations.is_model(source)
    )
    if lexicon:
        if not is_model or tag is not None or states or as_json:
            raise OptionError(
                "--lexicon writes a model's table; give a model, and no --tag, --states or --json"
            )
        _write_lexicon(source, word and console.as_typed(word))
        return
    views = []
    if is_model:
        loaded = locations.load(source)
    else:  # a corpus is inspected through its counts, which the baseline holds
        sentences = streams.tagged_batches([source], reading, None)
        loaded = supervised.train(sentences, Options("baseline"), name=source)
    if word is not None:
        views.append(inspection.word_view(loaded.model, console.as_typed(word), guess=is_model))
        if loaded.lexicon:
            views.append(inspection.entries_view(loaded.lexicon, console.as_typed(word)))
    if tag is not None:
        views.append(inspection.tag_view(loaded.model, console.as_typed(tag)))
    if states:
        views.append(inspection.states_view(loaded.model))
    if not views:
        views = [inspection.provenance(loaded)] * is_model + [inspection.overview(loaded.model)]
    view = reduce(or_, views)
    if as_json:
        console.write_json(view.data)
    else:
        console.write(as_text(view.tables))


def _write_lexicon(name: str, word: str | None) -> None:
    """With a word, only the rows that it is looked up under."""
    lexicon = locations.load(name).lexicon
    if lexicon is None:
        raise ModelError(f"{name}: this model has no lexicon; train it with --lexicon")
    rows = iter(lexicon.rows() if word is None else lexicon.rows_for(word))
    console.write(table_text([HEADER]))
    while part := list(islice(rows, ROWS_AT_ONCE)):
        console.write(table_text(part))
