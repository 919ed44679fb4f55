"""Writing a file whole or not at all."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TypeAlias

from hmmtag.errors import HmmtagError

PathLike: TypeAlias = str | os.PathLike[str]


@contextmanager
def atomic_write(path: PathLike) -> Iterator[BinaryIO]:
    """Write beside `path`, and move the result into place only if all went well."""
    target = Path(os.path.realpath(path))  # through a link, so that it stays one
    draft = target.parent / f".hmmtag-{os.urandom(6).hex()}.part"
    try:
        if Path(path).exists() and not Path(path).is_file():
            with Path(path).open("wb") as device:  # /dev/null or a pipe must not be replaced
                yield device
            return
        try:
            with draft.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise HmmtagError(
            f"{os.fspath(path)}: cannot write it: {error.strerror}; choose another place"
        ) from error
