import click

from hmmtag import reestimation
from hmmtag.cli import console, options
from hmmtag.corpus.block import Reading
from hmmtag.corpus.lexicon_file import read_lexicon
from hmmtag.corpus.reader import Reader
from hmmtag.corpus.sentence import Sentence
from hmmtag.errors import InputError, OptionError
from hmmtag.models import store
from hmmtag.models.hmm import LOCKS
from hmmtag.tagging import generative, judge_on


@click.command(
    epilog=console.example(
        "hmmtag reestimate text.txt -m small.hmmtag --dev dev.conllu -o better.hmmtag"
    )
)
@click.argument("text", nargs=-1, required=True, type=options.PATH)
@options.model_option
@click.option("--lexicon", type=options.PATH, help="Start from this tag dictionary alone.")
@click.option(
    "--states",
    type=click.IntRange(1, 500),
    metavar="N",
    help="Start from a random model with N states.",
)
@click.option(
    "--ngram",
    type=click.Choice([2, 3]),
    help="Of a model made by --lexicon or --states. [default: 2]",
)
@options.model_output_option
@click.option("--iterations", type=click.IntRange(0), default=5, metavar="N", help="[default: 5]")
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
    bundle = None if is_new else store.load(options.model_name(model))
    store.check_destination(output, has_toml_form=not (bundle and bundle.model.counts))
    if bundle:
        reader = options.untagged_reader(text, reading, bundle)
    else:
        reader = Reader(text, reading._replace(tagged=False), note=console.note)
    sentences = [Sentence(one.words, None, one.source, one.line) for one in reader]
    if not sentences:
        raise InputError(f"{', '.join(text)}: there is no text to learn from; check the path")
    if lexicon:
        bundle = store.bare(
            reestimation.from_dictionary(
                read_lexicon(lexicon, reading.encoding), sentences, ngram or 2
            )
        )
    bundle = bundle or store.bare(
        reestimation.from_random(states or 1, sentences, ngram or 2, seed)
    )
    start = generative(bundle.model, "learn from untagged text")

    # --format describes the text; the dev set's own is detected.
    dev_reading = Reading(
        encoding=reading.encoding, column=reading.column, model_column=bundle.column
    )
    judge = judge_on(options.tagged_sentences([dev], dev_reading)) if dev else None
    kept = last = None
    for last in reestimation.iterate(
        start, sentences, iterations, hard, lock, judge, open_up=is_new
    ):
        accuracy = "" if last.accuracy is None else f"  dev accuracy {last.accuracy:.2%}"
        console.write(
            f"iteration {last.number}  log likelihood {last.log_likelihood:.6f}{accuracy}\n"
        )
        kept = reestimation.better(kept, last)
    assert kept and last
    if last.impossible:
        console.warn(
            f"warning: sentences left out, as the model cannot generate them: {last.impossible:,}"
        )
    if last.number < iterations:
        console.note("stopped early: the next iteration fitted the text no better")
    store.save(bundle._replace(model=kept.model), output)
    console.write(f"kept iteration {kept.number}{'' if kept.number else ', the starting model'}\n")
    console.note(f"wrote {output}")
