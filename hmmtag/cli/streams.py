"""From a command's arguments to its model, its input and its output."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from hmmtag.cli import console
from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import Reading
from hmmtag.corpus.reader import Reader
from hmmtag.errors import HmmtagError
from hmmtag.files import atomic_write
from hmmtag.pipeline.reading import batches_of
from hmmtag.storage import locations
from hmmtag.storage.model_file import LoadedModel

DEFAULT_MODEL = "model.hmmtag"
PACKINGS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def model_name(given: str | None) -> str:
    if given is not None:
        return given
    if name := os.environ.get("HMMTAG_MODEL"):
        console.note(f"using the model {name}, from HMMTAG_MODEL")
        return name
    if Path(DEFAULT_MODEL).exists():
        console.note(f"using the model ./{DEFAULT_MODEL}")
        return DEFAULT_MODEL
    console.note("using the bundled English model, en; choose another with -m")
    return "en"


def untagged_reader(inputs: Sequence[str], reading: Reading, loaded: LoadedModel | None) -> Reader:
    """For input that a model will tag, score or learn from, which need not have tags."""
    reading = reading._replace(tagged=False)
    if loaded:
        symbols = not loaded.model.takes_any_word
        reading = reading._replace(model_column=loaded.column, symbols=symbols)
    return Reader(inputs or ["-"], reading, console.note)


def tagged_batches(inputs: Sequence[str], reading: Reading) -> Iterator[Batch]:
    reader = Reader(inputs, reading, note=console.note)
    with console.byte_progress("reading", reader.size()) as reader.advance:
        yield from batches_of(reader.blocks())


@contextmanager
def output_to(path: str | None) -> Iterator[Callable[[bytes], object]]:
    """A function that writes to stdout, or to a file that appears only if all goes well."""
    if path is None or path == "-":
        yield console.write
        return
    if locations.is_model(path):
        raise HmmtagError(f"{path}: this file is a model, so it stays; choose another name")
    packing = PACKINGS.get(Path(path).suffix)
    pack = import_module(packing).compress if packing else bytes
    settings = {"mtime": 0, "compresslevel": 6} if packing == "gzip" else {}
    with atomic_write(path) as file:
        yield lambda data: file.write(pack(data, **settings))  # packed pieces may be joined


def write_page(path: str, page: str) -> None:
    with output_to(path) as write:
        write(page.encode(errors="replace"))
