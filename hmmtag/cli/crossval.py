from typing import Any

import click

from hmmtag.cli import console, headings, options, streams
from hmmtag.corpus.block import ReadOptions
from hmmtag.evaluation.crossval import cross_validate
from hmmtag.evaluation.outcome import Gold
from hmmtag.models.options import choose
from hmmtag.pipeline.tagging import accuracy_on
from hmmtag.reports import report
from hmmtag.reports.tables import as_text
from hmmtag.training.extras import Extras
from hmmtag.training.layer_training import layers_to_read
from hmmtag.training.lexicons import check_overlap, learn_lexicon
from hmmtag.training.supervised import check_dev_applies

EXAMPLE = console.example("hmmtag crossval corpus.conllu --folds 5 --method tnt")


@click.command(cls=headings.Command, epilog=EXAMPLE)
@click.argument("corpus", nargs=-1, required=True, type=options.PATH)
@options.number_option(
    "--folds",
    least=2,
    default=10,
    help="Deal the sentences into N parts, and test on each in turn.",
)
@options.training_options
@options.also_option("Learn and score these too")
@options.lexicons_option
@options.dev_option
@options.json_option
@options.reading_options
@console.quiet_option
def crossval(
    corpus: tuple[str, ...],
    folds: int,
    requested: dict[str, Any],
    also: tuple[str, ...],
    lexicons: tuple[str, ...],
    dev: str | None,
    as_json: bool,
    reading: ReadOptions,
) -> None:
    """Measure accuracy by k-fold cross-validation."""
    chosen = choose(**requested)
    check_dev_applies(chosen, dev)
    dev_accuracy = accuracy_on(streams.tagged_batches([dev], reading, "dev")) if dev else None
    reading = reading._replace(also=layers_to_read(also, None))
    gold = Gold(streams.tagged_batches(corpus, reading, None), ", ".join(corpus))
    lexicon = learn_lexicon(lexicons, None, reading.encoding, console.caution)
    if lexicon:
        check_overlap(lexicon, gold.batch.words.values, console.caution)
    extras = Extras(dev_accuracy=dev_accuracy, also=also, lexicon=lexicon)
    result = cross_validate(gold.batch, chosen, folds, extras, console.progress)
    if as_json:
        console.write_json(result)
    else:
        console.write(as_text([report.folds(result)]))
