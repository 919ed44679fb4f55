from typing import Any

import click

from hmmtag.cli import console, options, streams
from hmmtag.corpus.block import Reading
from hmmtag.models import store, training
from hmmtag.models.options import choose
from hmmtag.tagging.tags import judge_on

EXAMPLE = console.example("hmmtag train en_ewt-ud-train.conllu --column xpos -o penn.hmmtag")


@click.command(epilog=EXAMPLE)
@click.argument("corpus", nargs=-1, required=True, type=options.PATH)
@options.model_output_option
@options.training_options
@options.dev_option
@click.option(
    "--update", type=options.PATH, metavar="MODEL", help="Add the corpus to this HMM's counts."
)
@options.reading_options
@console.quiet_option
def train(
    corpus: tuple[str, ...],
    output: str,
    wishes: dict[str, Any],
    dev: str | None,
    update: str | None,
    reading: Reading,
) -> None:
    """Estimate a model from tagged files or folders."""
    base = store.load(update) if update else None
    chosen = training.options_for_update(base, wishes, reading.column) if base else choose(**wishes)
    training.check_dev_applies(chosen, dev)
    store.check_destination(output, has_toml_form=False)
    reading = reading._replace(model_column=base.column if base else None)
    judge = judge_on(streams.tagged_sentences([dev], reading)) if dev else None
    sentences = streams.tagged_sentences(corpus, reading)
    bundle = training.train(
        sentences, chosen, reading.column, base, judge, console.progress, ", ".join(corpus)
    )
    store.save(bundle, output)
    counts = bundle.model.counts
    assert counts
    console.note(
        f"wrote {output}: {chosen.method}, from {counts.weight.sum():,.0f} words "
        f"({len(counts.words):,} distinct) and {len(counts.tags):,} tags"
    )
