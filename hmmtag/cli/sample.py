import click

from hmmtag.cli import console, headings, options
from hmmtag.cli.model_choice import choose_model
from hmmtag.cli.output import Inputs, output_to
from hmmtag.corpus.batch import MAX_TOKENS
from hmmtag.corpus.writers.base import Target, WriteOptions
from hmmtag.corpus.writers.registry import WRITABLE, format_named_by, writer_for
from hmmtag.models.hmm.sampling import Sampler
from hmmtag.pipeline.likelihood import require_hmm

EXAMPLE = console.example("hmmtag sample -m en -n 3 --length 8 --seed 1")


@click.command(cls=headings.Command, epilog=EXAMPLE)
@options.model_option
@options.number_option("-n", "count", least=0, default=5, help="Generate N sentences.")
@options.number_option(
    "--length",
    least=1,
    most=MAX_TOKENS,
    help="Give each sentence N words. By default the model ends it, or else it has 10.",
)
@options.seed_option
@click.option(
    "--to",
    type=click.Choice(WRITABLE),
    help="Write this format. By default the output's name tells, or else it is `slash`.",
)
@options.output_option
@console.quiet_option
def sample(
    model: str | None, count: int, length: int | None, seed: int, to: str | None, output: str | None
) -> None:
    """Generate tagged sentences from an HMM."""
    name, loaded = choose_model(model)
    sampler = Sampler(require_hmm(loaded.model, "generate sentences"), seed)
    writing = WriteOptions(to or format_named_by(output) or "slash", loaded.column)
    writer = writer_for(writing)(writing, Target(is_file=output not in (None, "-")))
    with output_to(output, output is not None and output in Inputs([name])) as write:
        write(writer.start())
        for batch in sampler.batches(count, length):
            write(writer.add(writer.piece(batch, writing)))
        write(writer.end())
