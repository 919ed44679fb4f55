from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

import click

from hmmtag.cli import console, headings, options, streams
from hmmtag.cli.model_choice import choose_model
from hmmtag.cli.output import Inputs, backed_up
from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import ReadOptions
from hmmtag.errors import InputError, OptionError
from hmmtag.lexicon.user_words import read_lexicon
from hmmtag.models.hmm.training_counts import LOCKS
from hmmtag.pipeline.likelihood import require_hmm
from hmmtag.pipeline.tagging import accuracy_on
from hmmtag.storage import locations
from hmmtag.storage.model_file import LoadedModel
from hmmtag.training.reestimation import Iteration, better, from_dictionary, from_random, iterate

EXAMPLE = console.example(
    "hmmtag reestimate text.txt -m small.hmmtag --dev dev.conllu -o better.hmmtag"
)


@click.command(cls=headings.Command, epilog=EXAMPLE)
@click.argument("text", nargs=-1, required=True, type=options.PATH)
@options.model_option
@click.option(
    "--lexicon",
    type=options.PATH,
    help="Start with no model, from this list of words and their tags.",
)
@options.number_option(
    "--states", least=1, most=500, help="Start from a random model with N states."
)
@options.number_option(
    "--restarts",
    least=1,
    default=1,
    help="With --states, try N random starts, and keep the one that ends likeliest.",
)
@click.option(
    "--ngram",
    type=click.Choice([2, 3]),
    help="With --lexicon or --states, let a tag depend on one tag before it (2) or on two (3). "
    "[default: 2]",
)
@options.model_output_option
@options.number_option(
    "--iterations", least=0, default=5, help="Estimate the model anew at most N times."
)
@click.option("--hard", is_flag=True, help="Count only the best path, which is Viterbi training.")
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
    restarts: int,
    ngram: int | None,
    output: str,
    iterations: int,
    hard: bool,
    lock: str | None,
    dev: str | None,
    seed: int,
    reading: ReadOptions,
) -> None:
    """Improve or learn an HMM on untagged text, by Baum-Welch.

    Name the output *.toml to write a hand-written or newly learned model as text. If you have a
    tagged corpus, `train --unlabelled` makes better use of raw text.
    """
    if sum(start is not None for start in (model, lexicon, states)) > 1:
        raise OptionError("choose one start: -m, --lexicon or --states")
    if states and dev:
        raise OptionError("--dev does not apply with --states, whose states are not tags; drop it")
    if restarts > 1 and not states:
        raise OptionError("--restarts applies only to random starts; add --states, or drop it")
    is_new = bool(lexicon or states)
    if ngram and not is_new:
        raise OptionError("--ngram applies only with --lexicon or --states; a model keeps its own")
    loaded = None if is_new else choose_model(model, text, reading)[1]
    locations.check_destination(output, has_toml_form=not (loaded and loaded.model.counts))
    batches = streams.untagged_batches(text, reading, loaded, "reading")
    sentences = Batch.joined([batch.words_only() for batch in batches])
    if not sentences.size:
        raise InputError(f"{', '.join(text)}: there is no text to learn from; check the path")
    if lexicon:
        entries = read_lexicon(lexicon, ReadOptions(encoding=reading.encoding), console.note)
        dictionary = {word: list(entry) for word, entry in entries.items()}
        loaded = LoadedModel.of(from_dictionary(dictionary, sentences, ngram or 2))
    elif states:
        loaded = LoadedModel.of(from_random(states, sentences, ngram or 2, seed))
    assert loaded
    start = require_hmm(loaded.model, "learn from untagged text")

    if states and restarts > 1:
        starts = (from_random(states, sentences, ngram or 2, seed + n) for n in range(restarts))
        runs = (iterate(one, sentences, iterations, hard, lock, open_up=True) for one in starts)
        kept = last = _likeliest(runs, iterations, seed)
    else:
        # The reading options describe the text; the dev set may be in any format.
        dev_reading = reading.for_companion(None)._replace(model_column=loaded.column)
        accuracy = accuracy_on(streams.tagged_batches([dev], dev_reading, "dev")) if dev else None
        kept, last = _follow(
            iterate(start, sentences, iterations, hard, lock, accuracy, is_new, console.progress)
        )
    if last.impossible:
        console.warn(f"warning: impossible sentences, which were left out: {last.impossible:,}")
    if last.number < iterations:
        console.note("stopped early: the next iteration fitted the text no better")
    elif last.is_rising:
        console.note(
            f"stopped while the likelihood was still rising, by {last.gain:.3g} in the last "
            "iteration; more --iterations would fit this text better"
        )
    with backed_up(output, output in Inputs([model])) as backup:
        locations.save(replace(loaded, model=kept.model), output, backup)
    console.write(f"kept iteration {kept.number}{'' if kept.number else ', the starting model'}\n")
    console.note(f"wrote {output}")


def _line(iteration: Iteration) -> str:
    line = f"iteration {iteration.number}  log likelihood {iteration.log_likelihood:.6f}"
    accuracy = "" if iteration.accuracy is None else f"  dev accuracy {iteration.accuracy:.2%}"
    return f"{line}{accuracy}\n"


def _follow(run: Iterator[Iteration]) -> tuple[Iteration, Iteration]:
    """Report each iteration as it ends. Gives the one to keep, and the last."""
    kept = next(run)
    for last in chain([kept], run):
        console.write(_line(last))
        kept = better(kept, last)
    return kept, last


def _likeliest(runs: Iterable[Iterator[Iteration]], iterations: int, first_seed: int) -> Iteration:
    """Report where each run ends, and give the best of those ends."""
    best = None
    for seed, run in enumerate(runs, first_seed):
        (last,) = deque(console.progress(run, f"seed {seed}", iterations + 1), maxlen=1)
        console.write(f"seed {seed}  {_line(last)}")
        if best is None or last.log_likelihood > best[1].log_likelihood:
            best = seed, last
    assert best
    console.write(f"kept seed {best[0]}\n")
    return best[1]
