from collections.abc import Iterable, Iterator
from typing import Any

import click

from hmmtag.cli import console, headings, options, streams
from hmmtag.cli.output import Inputs, backed_up
from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import NAMED_COLUMNS, ReadOptions
from hmmtag.lexicon.abbreviations import read_abbreviations
from hmmtag.models.options import choose
from hmmtag.pipeline.batching import for_model
from hmmtag.pipeline.tagging import accuracy_on
from hmmtag.storage import locations
from hmmtag.training import supervised
from hmmtag.training.extras import Extras
from hmmtag.training.layer_training import layers_to_read
from hmmtag.training.lexicons import learn_lexicon

EXAMPLE = console.example("hmmtag train en_ewt-ud-train.conllu --column xpos -o penn.hmmtag")

CHECKED_WORDS = 200_000  # of an update's corpus, which are tagged again to see what was learned


@click.command(cls=headings.Command, epilog=EXAMPLE)
@click.argument("corpus", nargs=-1, required=True, type=options.PATH)
@options.model_output_option
@options.training_options
@options.also_option("Learn these beside the tags")
@click.option(
    "--unlabelled",
    "--unlabeled",
    "unlabelled",
    type=options.PATH,
    metavar="TEXT",
    multiple=True,
    help="Learn from this raw text too. Repeat it for more files or folders.",
)
@click.option(
    "--silver",
    type=options.PATH,
    metavar="CORPUS",
    multiple=True,
    help="Learn from this text too, which a better tagger has tagged. It counts for less "
    "than the corpus. Repeat it for more files or folders.",
)
@options.lexicons_option
@options.dev_option
@click.option(
    "--update",
    type=options.PATH,
    metavar="MODEL",
    help="Add the corpus to what this HMM has already learned.",
)
@options.number_option(
    "--weight",
    least=1,
    most=supervised.MAX_WEIGHT,
    help="With --update, count each new sentence N times. About 20 suits corrections.",
)
@click.option(
    "--abbreviations",
    type=options.PATH,
    metavar="FILE",
    help="Keep the abbreviations in this file, one a line, whole with their full stops.",
)
@options.reading_options
@console.quiet_option
def train(
    corpus: tuple[str, ...],
    output: str,
    requested: dict[str, Any],
    also: tuple[str, ...],
    unlabelled: tuple[str, ...],
    silver: tuple[str, ...],
    lexicons: tuple[str, ...],
    dev: str | None,
    update: str | None,
    weight: int | None,
    abbreviations: str | None,
    reading: ReadOptions,
) -> None:
    """Estimate a model from tagged files or folders."""
    base = locations.load(update) if update else None
    chosen = (
        supervised.options_for_update(base, requested, reading.column)
        if base
        else choose(**requested)
    )
    supervised.check_dev_applies(chosen, dev)
    if unlabelled or silver:
        supervised.check_text_applies("--silver" if silver else "--unlabelled", chosen, base)
    locations.check_destination(output, has_toml_form=False)
    reading = for_model(reading, base)
    named_column = reading.column if reading.column in NAMED_COLUMNS else None
    for_silver = reading.for_companion(named_column)._replace(column=None)
    for_silver = for_silver._replace(
        also=("feats",) if "feats" in layers_to_read(also, None) else ()
    )
    extras = Extras(
        reading.column,
        base,
        accuracy_on(streams.tagged_batches([dev], reading, "dev")) if dev else None,
        also,
        read_abbreviations(abbreviations, reading.encoding) if abbreviations else (),
        streams.raw_contents(unlabelled, reading) if unlabelled else None,
        learn_lexicon(lexicons, base, reading.encoding, console.caution),
        console.caution,
        streams.tagged_batches(silver, for_silver, "train") if silver else None,
        supervised.checked_weight(weight, base),
    )
    sentences = streams.tagged_batches(
        corpus, reading._replace(also=layers_to_read(also, base)), "train"
    )
    new: list[Batch] = []
    if base:
        sentences = _sampled(sentences, new)
    loaded = supervised.train(sentences, chosen, extras, console.progress, ", ".join(corpus))
    with backed_up(output, output in Inputs([update])) as backup:
        locations.save(loaded, output, backup)
    counts = loaded.model.counts
    assert counts
    console.note(
        f"wrote {output}: {chosen.method}, from {counts.weight.sum():,.0f} words "
        f"({len(counts.words):,} distinct) and {len(counts.tags):,} tags"
        + "".join(f", {name}" for name in loaded.layers.names)
        + (f", and a lexicon of {loaded.lexicon.form_count:,} forms" if loaded.lexicon else "")
    )
    if new:
        words = sum(int((batch.given_tags.codes >= 0).sum()) for batch in new)
        right = round(accuracy_on(new)(loaded.model) * words)
        advice = "; a larger --weight teaches more" * (right < words)
        console.note(f"it now tags {right:,} of {words:,} new words as given{advice}")


def _sampled(batches: Iterable[Batch], sample: list[Batch]) -> Iterator[Batch]:
    for batch in batches:
        if batch.given_tags.values and sum(one.size for one in sample) < CHECKED_WORDS:
            sample.append(batch.words_only()._replace(tags=batch.tags))
        yield batch
