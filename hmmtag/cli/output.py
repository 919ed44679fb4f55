"""Where a command's results go. Nothing that the user may need is replaced."""

import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

from hmmtag.cli import console
from hmmtag.corpus.input.source import NOT_PLAIN
from hmmtag.corpus.writers.colours import with_escapes
from hmmtag.errors import HmmtagError, OptionError
from hmmtag.files import PACKINGS, Backup, atomic_write, backup_name, is_stream
from hmmtag.storage import locations

SPREADSHEETS = (".xlsx", ".xls", ".ods")
PAGE_START = re.compile(rb"(?i)(\xef\xbb\xbf)?\s*<(!DOCTYPE html|html)")


class Inputs:
    """The files that a command reads, under whatever names or links."""

    def __init__(self, paths: Iterable[str | None]) -> None:
        self._files = set()
        for path in filter(None, paths):
            for name in _files_under(path) if path != "-" and Path(path).is_dir() else [path]:
                with suppress(OSError, ValueError, AttributeError):
                    found = os.fstat(sys.stdin.fileno()) if name == "-" else Path(name).stat()
                    self._files.add((found.st_dev, found.st_ino))

    def __contains__(self, path: str) -> bool:
        if is_stream(path) or not Path(path).exists():
            return False
        found = Path(path).stat()
        return (found.st_dev, found.st_ino) in self._files


def _files_under(folder: str) -> Iterator[Path]:
    """All of them, whether or not they are read, and through links to other folders."""
    seen = set()
    for place, folders, names in os.walk(folder, followlinks=True):
        if (real := os.path.realpath(place)) in seen:
            folders.clear()
        seen.add(real)
        yield from (Path(place, name) for name in names)


def is_output(path: str, output: str | None) -> bool:
    """Whether the file is where output goes: by -o, or by the shell's `>`."""
    try:
        found = os.fstat(sys.stdout.fileno()) if output in (None, "-") else Path(output).stat()
        return os.path.samestat(found, Path(path).stat())
    except (OSError, ValueError):
        return False


@contextmanager
def backed_up(path: str, is_needed: bool, even_if_same: bool = True) -> Iterator[Backup | None]:
    """The name under which to keep the old file, if it is needed."""
    backup = Backup(backup_name(path), even_if_same) if is_needed else None
    yield backup
    if backup and backup.path.exists():
        console.warn(f"{path} was replaced; the old file is kept as {backup.path}")


@contextmanager
def output_to(
    path: str | None, keeps_old: bool = False, even_if_same: bool = True
) -> Iterator[Callable[..., object]]:
    """`console.write`, or its like for a file that appears only if all goes well."""
    if path is None or path == "-":
        yield console.write
        return
    check_name(path)
    keeps_old = keeps_old or _is_document(path)
    packing = PACKINGS.get(Path(path).suffix)
    pack = import_module(packing).compress if packing else bytes
    settings = {"mtime": 0, "compresslevel": 6} if packing == "gzip" else {}
    with backed_up(path, keeps_old, even_if_same) as backup, atomic_write(path, backup) as file:
        is_empty = True

        def write(data: bytes, is_coloured: bool = False) -> None:
            nonlocal is_empty
            if data:
                is_empty, data = False, with_escapes(data) if is_coloured else data
                file.write(pack(data, **settings))  # packed pieces may be joined
                file.flush()

        yield write
        if is_empty:
            file.write(pack(b"", **settings))  # an archive of nothing is not an empty file


def _is_document(path: str) -> bool:
    """No output is such a file, so one that stands there is the user's own work."""
    if is_stream(path):
        return False
    with suppress(OSError), Path(path).open("rb") as file:
        start = file.read(2000)
        return any(pattern.match(start) for pattern in NOT_PLAIN)
    return False


def check_name(path: str) -> None:
    if Path(path).suffix.lower() in SPREADSHEETS:
        raise OptionError(
            f"{path}: hmmtag writes no such file; name it *.csv, which spreadsheets open"
        )
    if not is_stream(path) and locations.is_model(path):
        raise HmmtagError(f"{path}: this file is a model, so it stays; choose another name")


def write_page(path: str, page: str, inputs: Inputs) -> None:
    is_other = False
    if Path(path).is_file() and not is_stream(path):
        with suppress(OSError), Path(path).open("rb") as file:
            start = file.read(1000)
            is_other = bool(start) and not PAGE_START.match(start)
    with output_to(path, is_other or path in inputs) as write:
        write(page.encode(errors="replace"))
