import click

from hmmtag.cli import console, options, streams
from hmmtag.corpus.batch import MAX_TOKENS
from hmmtag.corpus.formats.conllu_writer import Numbering
from hmmtag.corpus.formats.registry import WRITABLE, Writing
from hmmtag.models.hmm.sampling import Sampler
from hmmtag.pipeline.likelihood import generative
from hmmtag.storage import locations

EXAMPLE = console.example("hmmtag sample -m en -n 3 --length 8 --seed 1")


@click.command(epilog=EXAMPLE)
@options.model_option
@options.number_option("-n", "count", least=0, default=5, help="How many sentences.")
@options.number_option(
    "--length",
    least=1,
    most=MAX_TOKENS,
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
    loaded = locations.load(streams.model_name(model))
    sampler = Sampler(generative(loaded.model, "generate sentences"), seed)
    writing, number = Writing(to, loaded.column), Numbering()
    with streams.output_to(output) as write:
        for batch in sampler.batches(count, length):
            write(number(writing.write(batch).encode()))
