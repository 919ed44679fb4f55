"""Talking to the terminal: results to stdout, and notes, errors and progress to stderr."""

import errno
import io
import json
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import click

from hmmtag.corpus.writers.colours import MARKER, with_escapes
from hmmtag.errors import visible

T = TypeVar("T")
QUIET = "hmmtag.quiet"


def _remember_quiet(context: click.Context, _: click.Parameter, value: bool) -> None:
    context.meta[QUIET] = context.meta.get(QUIET) or value


quiet_option = click.option(
    "-q", "--quiet", is_flag=True, expose_value=False, callback=_remember_quiet,
    help="Print no progress bars or notes.",
)  # fmt: skip


def example(*lines: str) -> str:
    return "\b\nExample:\n" + "\n".join(f"  {line}" for line in lines)


def use_utf8() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def shows_colour() -> bool:
    """Whether stdout is a terminal whose user has not asked for none."""
    is_wanted = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    # Windows's old console prints the escapes as they are, and its Terminal sets this variable.
    return is_wanted and sys.stdout.isatty() and (os.name != "nt" or "WT_SESSION" in os.environ)


def as_typed(argument: str) -> str:
    """An argument read as UTF-8, even where the locale says ASCII."""
    try:
        return argument.encode(errors="surrogateescape").decode()
    except UnicodeError:
        return argument


def _is_quiet() -> bool:
    return bool(click.get_current_context().meta.get(QUIET))


def warn(message: str) -> None:
    click.echo(f"hmmtag: {visible(as_typed(message))}", err=True)


def note(message: str) -> None:
    if not _is_quiet():
        warn(message)


def caution(message: str) -> None:
    note(f"warning: {message}")


def fail(message: str, code: int) -> int:
    warn(f"error: {message}")
    return code


def write(data: bytes | str, is_coloured: bool = False) -> None:
    """To stdout, at once. If its reader has gone, as `head` does, end quietly."""
    data = data.encode(errors="backslashreplace") if isinstance(data, str) else data
    if sys.stdout.isatty():  # users' text must not act on their terminal
        pieces = re.split(
            f"([\t\n]|{MARKER})" if is_coloured else "([\t\n])", data.decode(errors="replace")
        )
        pieces[::2] = map(visible, pieces[::2])
        data = "".join(pieces).encode()
    try:
        sys.stdout.buffer.write(with_escapes(data) if is_coloured else data)
        sys.stdout.buffer.flush()
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        if not isinstance(error, BrokenPipeError) and error.errno != errno.EINVAL:
            raise
        discard_stdout()
        raise click.exceptions.Exit(0) from None


def write_json(value: Any) -> None:
    write(json.dumps(value, ensure_ascii=False, indent=2) + "\n")


def discard_stdout() -> None:
    """Python flushes stdout as it exits, and would report the same failure again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _bar(label: str, **settings: Any) -> Any:
    """A progress bar that shows once the work has taken a while; None off a terminal."""
    if _is_quiet() or not sys.stderr.isatty():
        return None
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # its thread would not survive a fork
    return tqdm(desc=label, leave=False, delay=0.5, **settings)


def progress(items: Iterable[T], label: str, total: int, /) -> Iterable[T]:
    bar = _bar(label, iterable=items, total=total)
    return items if bar is None else bar


@contextmanager
def byte_progress(label: str | None, total: int | None) -> Iterator[Callable[[int], object]]:
    """Gives a function to call with each number of bytes done. With no label, there is no bar."""
    bar = _bar(label, total=total, unit="B", unit_scale=True) if label else None
    try:
        yield (lambda _: None) if bar is None else bar.update
    finally:
        if bar is not None:
            bar.close()
