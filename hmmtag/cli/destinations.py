"""Sending the text of a command to one output, or to a file for each input."""

import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, islice
from pathlib import Path
from typing import Any

from hmmtag.cli import console
from hmmtag.cli.folder_plan import plan_outputs, skip_earlier_outputs
from hmmtag.cli.output import Inputs, is_output, output_to
from hmmtag.corpus.batch import Batch, Document
from hmmtag.corpus.block import Block, Layout
from hmmtag.corpus.formats.registry import read
from hmmtag.corpus.prose import Prose
from hmmtag.corpus.reader import Reader
from hmmtag.corpus.selection import Selection
from hmmtag.corpus.writers.base import Target, UnwritableError, WriteOptions
from hmmtag.corpus.writers.registry import WRITABLE, settled, writer_for
from hmmtag.errors import HmmtagError, InputError, OptionError
from hmmtag.files import is_stream, suffix_of
from hmmtag.pipeline.batching import group_blocks
from hmmtag.pipeline.job import Task

MISLEADING_SUFFIXES = {".xml": "tei", ".html": "html", ".vrt": "vrt"}


class Destinations:
    """Gives out the reader's blocks as tasks, and takes in their pieces in the same order."""

    def __init__(
        self,
        reader: Reader,
        named: Sequence[str],
        output: str | None,
        writing: WriteOptions,
        others: Iterable[str | None],
        selection: Selection,
    ) -> None:
        """`named` are the inputs as the user gave them, and `others` any other files to be read."""
        self._reader, self._output, self._selection = reader, output, selection
        # Whether the output is a folder, where each input gets a file of its own.
        self.apart = output is not None and (
            output.endswith(("/", os.sep)) or Path(output).is_dir()
        )
        self._inputs = Inputs([*(named or reader.files), *others] if output else ())
        self._paths = (
            plan_outputs(output or "", named, reader, writing.format) if self.apart else {}
        )
        if not self.apart:
            in_folders = [name for name in reader.files if name not in named and name != "-"]
            skip_earlier_outputs(reader, [name for name in in_folders if is_output(name, output)])
        self._read = Inputs(reader.files if output else ())
        self._writing = writing._replace(names_files=len(reader.files) > 1)
        self._writings: dict[str, WriteOptions] = {}  # by source, or under "" for the one output
        self._errors: dict[str, str] = {}  # by source
        self._outputs = 0  # that have been begun

    def point_out_format(self) -> None:
        """These suffixes have always got word/TAG, so they still do."""
        paths = self._paths.values() if self.apart else [self._output or "-"]
        for name, path in {MISLEADING_SUFFIXES.get(suffix_of(one)): one for one in paths}.items():
            if name and not (self._writing.format or self._writing.preserve):
                console.note(f"{path}: this suffix chooses no format; for {name}, add --to {name}")

    def tasks(self) -> Iterator[Task]:
        for blocks in group_blocks(self._blocks()):
            for writing, run in groupby(
                blocks, lambda block: self._writings[self._key(block.source)]
            ):
                yield Task(list(run), writing)

    def _key(self, source: str) -> str:
        return source if self.apart else ""

    def _blocks(self) -> Iterator[Block]:
        for path in self._reader.files:
            layout = Layout("tokens")
            try:
                for block in self._reader.blocks_of(path, may_skip=not self.apart):
                    self._settle(block)
                    layout = block.layout
                    yield block
            except InputError as error:
                if not self.apart:
                    raise
                self._errors[path] = str(error)
            if self.apart:  # with this empty block, even a file of no words gets its output
                last = Block("", layout, path, prose=Prose("", Document(path)))
                self._writings.setdefault(path, self._for_no_words())
                yield last

    def _settle(self, block: Block) -> None:
        key = self._key(block.source)
        is_xml = self._writing.format == "tei" and block.layout.format == "xml"
        if is_xml and self._writing.names_files and not self.apart:
            raise OptionError(
                f"{block.source}: XML is tagged in place, so it cannot share an output with other "
                "files; give -o FOLDER/"
            )
        if key not in self._writings or self._writing.preserve:
            to_terminal = self._output in (None, "-") and console.shows_colour()
            path = self._paths.get(key, self._output)
            kept = self._selection.kept_names(block, lambda: _first_text(block))
            writing = self._writing._replace(kept_columns=tuple(kept))
            writing = writing._replace(is_selective=bool(self._selection.conditions))
            self._writings[key] = settled(writing, block.layout, path, to_terminal)

    def _for_no_words(self) -> WriteOptions:
        """A corpus of no words is an empty file, but a page or a document keeps its frame."""
        is_corpus = self._writing.format in (None, *WRITABLE) and not self._writing.question
        return WriteOptions("slash") if is_corpus else self._writing

    def fail(self, source: str, message: str) -> None:
        self._errors.setdefault(source, message)

    def write(self, pieces: Iterable[tuple[str, Any]]) -> int:
        """The pieces come with their sources. Returns how many files could not be written."""
        if not self.apart:
            self._write_one("", self._output, pieces)
            return 0
        failures = 0
        for source, of_source in groupby(pieces, lambda pair: pair[0]):
            try:
                _make_folder(Path(self._paths[source]).parent)
                self._write_one(source, self._paths[source], of_source)
            except (_Unreadable, UnwritableError) as error:
                failures += 1
                if self._reader.reading.skip_bad:
                    self._reader.omissions.skip(str(error), "files")
                else:
                    console.fail(str(error), 1)
        console.note(f"files written to {self._output}: {len(self._paths) - failures:,}")
        return 0 if self._reader.reading.skip_bad else failures

    def _write_one(self, key: str, path: str | None, pieces: Iterable[tuple[str, Any]]) -> None:
        # An earlier output is not read, and needs no backup if it is only written again.
        is_input, is_read = (path is not None and path in one for one in (self._inputs, self._read))
        with output_to(path, is_input, even_if_same=is_read) as write:
            is_file = path not in (None, "-") and not is_stream(path or "")
            self._outputs += 1
            pieces = iter(pieces)
            first = list(islice(pieces, 1))  # the format is settled only once the input is seen
            writing = self._writings.get(key) or self._for_no_words()
            target = Target(is_file, self._outputs, self._reader.omissions)
            writer = writer_for(writing)(writing, target)
            write(writer.start())
            for _, piece in chain(first, pieces):
                write(writer.add(piece), writing.color)
                if writer.is_full:
                    break
            if key in self._errors:
                raise _Unreadable(self._errors[key])
            write(writer.end(), writing.color)


class _Unreadable(Exception):  # noqa: N818
    """Raised to discard the half-written output of an input that could not be read."""


def _first_text(block: Block) -> Document:
    content = read(block._replace(omissions=None))
    if isinstance(content, Batch):
        return next(iter(content.documents), Document())
    return content.excerpts[0].document if content.excerpts else content.document


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise HmmtagError(
            f"{folder}: cannot make this folder: {error.strerror}; choose another place"
        ) from error
