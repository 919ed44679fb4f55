"""Writing a file whole or not at all."""

import errno
import filecmp
import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path, PurePath
from typing import BinaryIO, NamedTuple, TypeAlias

from hmmtag.errors import HmmtagError

PathLike: TypeAlias = str | os.PathLike[str]
PACKINGS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}  # the module for each suffix
STREAMS = {"/dev/stdout": 1, "/dev/stderr": 2}


class Backup(NamedTuple):
    path: Path
    even_if_same: bool = True  # keep the old file even if the new one has the same bytes


@contextmanager
def atomic_write(path: PathLike, backup: Backup | None = None) -> Iterator[BinaryIO]:
    """Write beside `path`, and move the result into place only if all went well.

    The old file is then kept as `backup`, if that is given.
    """
    try:
        with _stream(path) or _draft(Path(os.path.realpath(path)), backup) as file:
            yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        raise HmmtagError(
            f"{os.fspath(path)}: cannot write it: {error.strerror}; choose another place"
        ) from error


def suffix_of(path: str) -> str:
    """In lower case, and from under any suffix of compression."""
    name = PurePath(path)
    return (name.with_suffix("") if name.suffix in PACKINGS else name).suffix.lower()


def is_stream(path: PathLike) -> bool:
    """Whether it is to be written to, and never replaced: a pipe, a device, an open descriptor."""
    return _descriptor(path) is not None or (Path(path).exists() and not Path(path).is_file())


def _descriptor(path: PathLike) -> int | None:
    name = os.path.abspath(path)  # noqa: PTH100
    numbered = re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]{1,6})", name)
    return int(numbered[1]) if numbered else STREAMS.get(name)


def _stream(path: PathLike) -> BinaryIO | None:
    descriptor = _descriptor(path)
    if descriptor is not None:  # opening it by name would empty a file that `>>` appends to
        return os.fdopen(os.dup(descriptor), "wb")
    return Path(path).open("wb") if is_stream(path) else None


@contextmanager
def _draft(target: Path, backup: Backup | None) -> Iterator[BinaryIO]:
    draft = target.parent / f".hmmtag-{os.urandom(6).hex()}.part"
    mode = stat.S_IMODE(target.stat().st_mode) if target.exists() else None
    if mode is not None and not (mode & 0o222 and os.access(target, os.W_OK)):
        raise PermissionError(errno.EACCES, "it is write-protected")

    def opener(name: str, flags: int) -> int:
        return os.open(name, flags, 0o666 if mode is None else mode)

    try:
        with open(draft, "xb", opener=opener) as file:
            if mode is not None:
                draft.chmod(mode)  # the umask may have taken some away
            yield file
            file.flush()
            if mode is not None:  # a power cut must not leave an empty file in place of the old one
                os.fsync(file.fileno())
        if backup and (backup.even_if_same or not filecmp.cmp(draft, target, shallow=False)):
            _keep(target, backup.path)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _keep(path: Path, backup: Path) -> None:
    try:
        backup.hardlink_to(path)
    except OSError:  # not every file system has links
        import shutil

        shutil.copy2(path, backup)


def backup_name(path: PathLike) -> Path:
    """The first of NAME.bak, NAME.bak2 and so on that is free."""
    names = (f"{os.fspath(path)}.bak{number if number > 1 else ''}" for number in count(1))
    return Path(next(name for name in names if not os.path.lexists(name)))
