from collections.abc import Iterator

import click

from hmmtag.cli import console, headings, options, streams
from hmmtag.cli.destinations import Destinations
from hmmtag.cli.model_choice import choose_model
from hmmtag.corpus.block import NAMED_COLUMNS, ReadOptions
from hmmtag.corpus.formats.registry import UNTAGGED
from hmmtag.corpus.reader import Reader
from hmmtag.corpus.selection import Census, Selection
from hmmtag.corpus.writers.base import WriteOptions
from hmmtag.corpus.writers.converter import Converter
from hmmtag.corpus.writers.registry import WRITABLE
from hmmtag.errors import InputError
from hmmtag.pipeline.batching import batch_of
from hmmtag.segmentation.segmenter import Segmenter

EXAMPLE = console.example("hmmtag convert wsj/ --to conllu -o wsj.conllu")


@click.command(cls=headings.Command, epilog=EXAMPLE)
@options.inputs_argument
@options.outputs_option
@options.writing_options(WRITABLE)
@options.keep_columns_option
@click.option("-m", "--model", type=options.PATH, help="Tokenise raw text as this model does.")
@options.reading_options
@console.quiet_option
def convert(
    inputs: tuple[str, ...],
    output: str | None,
    writing: WriteOptions,
    keep_columns: tuple[str, ...],
    model: str | None,
    reading: ReadOptions,
) -> int:
    """Rewrite a corpus in another format."""
    reading = reading._replace(tagged=None if reading.format not in UNTAGGED else False)
    segmenter = choose_model(model, inputs, reading)[1].segmenter if model else Segmenter()
    reading = reading._replace(
        count_tokens=segmenter.count_tokens,
        knows=segmenter.vocabulary.knows if model else None,
        fields=keep_columns,
    )
    reader = Reader(inputs or ["-"], reading, console.note)
    selection, census = Selection(kept=keep_columns), Census()
    destinations = Destinations(reader, inputs, output, writing, (), selection)
    converter = Converter(reading.column if reading.column in NAMED_COLUMNS else None)

    def texts() -> Iterator[tuple[str, bytes]]:
        for blocks, settled in destinations.tasks():
            for block in blocks:
                try:
                    batch = batch_of(block, segmenter, settled.names_files)
                    batch = selection(batch, block, None, census)
                    yield (
                        block.source,
                        converter(batch, settled) if batch.size else b"",
                    )
                except InputError as error:
                    if not destinations.apart:
                        raise
                    destinations.fail(block.source, str(error))
        census.check()

    with console.byte_progress("converting", reader.size()) as reader.advance:
        failures = destinations.write(texts())
    streams.report_omissions(reader)
    return 1 if failures else 0
