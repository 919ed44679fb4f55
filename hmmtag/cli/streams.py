"""From a command's arguments to its input."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from hmmtag.cli import console
from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.detect.plausibility import Plausibility
from hmmtag.corpus.formats.registry import read
from hmmtag.corpus.prose import Prose
from hmmtag.corpus.reader import Reader
from hmmtag.errors import InputError
from hmmtag.lexicon.user_words import UserWords
from hmmtag.pipeline.batching import batches_of, for_model
from hmmtag.storage.model_file import LoadedModel


def untagged_reader(
    inputs: Sequence[str], reading: ReadOptions, loaded: LoadedModel | None
) -> Reader:
    """For input that a model will tag, score or learn from, which need not have tags."""
    return Reader(inputs or ["-"], for_model(reading, loaded)._replace(tagged=False), console.note)


def untagged_batches(
    inputs: Sequence[str],
    reading: ReadOptions,
    loaded: LoadedModel | None,
    label: str | None = None,
    user_words: UserWords | None = None,
) -> Iterator[Batch]:
    """With a `label`, under a progress bar."""
    reader = untagged_reader(inputs, reading, loaded)
    with console.byte_progress(label, reader.size()) as reader.advance:
        yield from batches_of(reader.blocks(), loaded.segmenter if loaded else None, user_words)
    report_omissions(reader)


def raw_contents(inputs: Sequence[str], reading: ReadOptions) -> Iterator[Batch | Prose]:
    """For text beside a corpus. The reading options describe the corpus, and not this."""
    as_raw_text = ReadOptions(encoding=reading.encoding, skip_bad=reading.skip_bad, tagged=False)
    reader = Reader(inputs, as_raw_text, console.note)
    for path in reader.files:  # a wrong name should not wait until the corpus has been read
        if path != "-" and not Path(path).exists():
            raise InputError(f"{path}: cannot read it: No such file or directory; check the path")

    def contents() -> Iterator[Batch | Prose]:
        with console.byte_progress("reading", reader.size()) as reader.advance:
            yield from map(read, reader.blocks())
        report_omissions(reader)

    return contents()


def tagged_batches(
    inputs: Sequence[str], reading: ReadOptions, part: str | None
) -> Iterator[Batch]:
    """`part` is the file to take from a treebank's folder."""
    reader, plausibility = Reader(inputs, reading._replace(part=part), console.note), Plausibility()
    with console.byte_progress("reading", reader.size()) as reader.advance:
        for batch in batches_of(reader.blocks()):
            plausibility.observe(batch)
            yield batch
    report_omissions(reader)
    for warning in plausibility.warnings():
        console.caution(f"{', '.join(inputs)}: {warning}")


def report_omissions(reader: Reader) -> None:
    for note in reader.omissions.notes():
        console.note(note)
