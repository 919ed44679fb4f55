import click

from hmmtag.cli import console, options
from hmmtag.corpus.formats import WRITABLE, Numbering, Writing
from hmmtag.corpus.sentence import MAX_TOKENS, batched
from hmmtag.models import store
from hmmtag.models.sampling import Sampler
from hmmtag.tagging import generative


@click.command(epilog=console.example("hmmtag sample -m en -n 3 --length 8 --seed 1"))
@options.model_option
@click.option(
    "-n",
    "count",
    type=click.IntRange(0),
    default=5,
    metavar="N",
    help="How many sentences. [default: 5]",
)
@click.option(
    "--length",
    type=click.IntRange(1, MAX_TOKENS),
    metavar="N",
    help="Words in each. [default: until the model ends it; 10 if it has no end]",
)
@options.seed_option
@click.option(
    "--to", type=click.Choice(WRITABLE), default="slash", help="The output format. [default: slash]"
)
@options.output_option
@console.quiet_option
def sample(
    model: str | None, count: int, length: int | None, seed: int, to: str, output: str | None
) -> None:
    """Generate tagged sentences from an HMM."""
    bundle = store.load(options.model_name(model))
    sampler = Sampler(generative(bundle.model, "generate sentences"), seed)
    writing, number = Writing(to, bundle.column), Numbering()
    with options.output_to(output) as write:
        for batch in batched(sampler.sentences(count, length), 5000):
            write(number(writing.write(batch).encode()))
