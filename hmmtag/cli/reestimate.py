from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import click

from hmmtag.cli import console, options, streams
from hmmtag.cli.output import Inputs, backed_up
from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import Reading
from hmmtag.corpus.lexicon import read_lexicon
from hmmtag.errors import InputError, OptionError
from hmmtag.models.hmm.trained import LOCKS
from hmmtag.pipeline.likelihood import generative
from hmmtag.pipeline.tagging import accuracy_on
from hmmtag.storage import locations
from hmmtag.storage.model_file import LoadedModel
from hmmtag.training import reestimation

EXAMPLE = console.example(
    "hmmtag reestimate text.txt -m small.hmmtag --dev dev.conllu -o better.hmmtag"
)


@click.command(epilog=EXAMPLE)
@click.argument("text", nargs=-1, required=True, type=options.PATH)
@options.model_option
@click.option("--lexicon", type=options.PATH, help="Start from this tag dictionary alone.")
@options.number_option(
    "--states", least=1, most=500, help="Start from a random model with N states."
)
@click.option(
    "--ngram",
    type=click.Choice([2, 3]),
    help="Of a model made by --lexicon or --states. [default: 2]",
)
@options.model_output_option
@options.number_option(
    "--iterations",
    least=0,
    default=5,
)
@click.option("--hard", is_flag=True, help="Count only the best path: Viterbi training.")
@click.option("--lock", type=click.Choice(LOCKS), help="Hold this part of the model fixed.")
@options.dev_option
@options.seed_option
@options.reading_options
@console.quiet_option
def reestimate(
    text: tuple[str, ...],
    model: str | None,
    lexicon: str | None,
    states: int | None,
    ngram: int | None,
    output: str,
    iterations: int,
    hard: bool,
    lock: str | None,
    dev: str | None,
    seed: int,
    reading: Reading,
) -> None:
    """Improve or learn an HMM on untagged text, by EM.

    Name the output *.toml to write a hand-written or newly learned model as text.
    """
    if sum(start is not None for start in (model, lexicon, states)) > 1:
        raise OptionError("choose one start: -m, --lexicon or --states")
    if states and dev:
        raise OptionError("--dev does not apply with --states, whose states are not tags; drop it")
    is_new = bool(lexicon or states)
    if ngram and not is_new:
        raise OptionError("--ngram applies only with --lexicon or --states; a model keeps its own")
    loaded = None if is_new else streams.chosen_model(model)[1]
    locations.check_destination(output, has_toml_form=not (loaded and loaded.model.counts))
    batches = streams.untagged_batches(text, reading, loaded, "reading")
    sentences = Batch.joined([batch.words_only() for batch in batches])
    if not sentences.size:
        raise InputError(f"{', '.join(text)}: there is no text to learn from; check the path")
    if lexicon:
        dictionary = read_lexicon(lexicon, reading.encoding)
        loaded = LoadedModel.of(reestimation.from_dictionary(dictionary, sentences, ngram or 2))
    elif states:
        loaded = LoadedModel.of(reestimation.from_random(states, sentences, ngram or 2, seed))
    assert loaded
    start = generative(loaded.model, "learn from untagged text")

    # The reading options describe the text; the dev set may be in any format.
    dev_reading = reading.for_companion(None)._replace(model_column=loaded.column)
    dev_accuracy = accuracy_on(streams.tagged_batches([dev], dev_reading, "dev")) if dev else None
    run = reestimation.iterate(
        start, sentences, iterations, hard, lock, dev_accuracy, open_up=is_new
    )
    kept = _follow(run, iterations)
    with backed_up(output, output in Inputs([model])) as backup:
        locations.save(replace(loaded, model=kept.model), output, backup)
    console.write(f"kept iteration {kept.number}{'' if kept.number else ', the starting model'}\n")
    console.note(f"wrote {output}")


def _follow(run: Iterator[reestimation.Iteration], planned: int) -> reestimation.Iteration:
    """Report each iteration as it ends, and return the one to keep."""
    kept = next(run)
    for last in chain([kept], run):
        line = f"iteration {last.number}  log likelihood {last.log_likelihood:.6f}"
        accuracy = "" if last.accuracy is None else f"  dev accuracy {last.accuracy:.2%}"
        console.write(f"{line}{accuracy}\n")
        kept = reestimation.better(kept, last)
    if last.impossible:
        console.warn(f"warning: impossible sentences, which were left out: {last.impossible:,}")
    if last.number < planned:
        console.note("stopped early: the next iteration fitted the text no better")
    return kept
