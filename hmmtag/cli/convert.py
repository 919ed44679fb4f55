from itertools import chain

import click

from hmmtag.cli import console, options, streams
from hmmtag.corpus import convert as converter
from hmmtag.corpus.block import NAMED_COLUMNS, Reading
from hmmtag.corpus.formats.registry import UNTAGGED, default_output
from hmmtag.corpus.reader import Reader
from hmmtag.pipeline.reading import batches_of
from hmmtag.storage import locations

EXAMPLE = console.example("hmmtag convert wsj/ --to conllu -o wsj.conllu")


@click.command(epilog=EXAMPLE)
@options.inputs_argument
@options.to_option
@options.output_option
@click.option("-m", "--model", type=options.PATH, help="Tokenise raw text as this model does.")
@options.dummy_tree_option
@options.reading_options
@console.quiet_option
def convert(
    inputs: tuple[str, ...],
    to: str | None,
    output: str | None,
    model: str | None,
    dummy_tree: bool,
    reading: Reading,
) -> None:
    """Rewrite a corpus in another format."""
    reading = reading._replace(
        tagged=None if reading.format not in UNTAGGED else False, mix_parts=True
    )
    segmenter = locations.load(model).segmenter if model else None
    reader = Reader(inputs or ["-"], reading, console.note)
    with (
        streams.output_to(output) as write,
        console.byte_progress("converting", reader.size()) as reader.advance,
    ):
        blocks = reader.blocks()
        if first := next(blocks, None):
            to = options.output_format(to or default_output(first.layout.format), dummy_tree)
            batches = batches_of(chain([first], blocks), segmenter)
            column = reading.column if reading.column in NAMED_COLUMNS else None
            for text in converter.convert(batches, to, column, dummy_tree):
                write(text)
