"""The command line. Each command is a thin file beside this one: parse, call the library, print."""

import gc
import os
import signal
import sys
import threading
from importlib import import_module
from typing import NoReturn

import click

from hmmtag.cli import console
from hmmtag.errors import HmmtagError, OptionError
from hmmtag.version import __version__

COMMANDS = [
    "tag", "search", "count", "convert", "train", "evaluate", "crossval",
    "inspect", "score", "explain", "sample", "reestimate", "models",
]  # fmt: skip
ALIASES = {"eval": "evaluate"}


class LazyGroup(click.Group):
    """Imports only the command that is run, which keeps start-up short."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        name = ALIASES.get(cmd_name, cmd_name)
        return getattr(import_module(f"hmmtag.cli.{name}"), name) if name in COMMANDS else None


@click.group(
    cls=LazyGroup,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog=console.example(
        'echo "Time flies." | hmmtag tag',
        "hmmtag search 'ADJ+ woman' novels/",
        "hmmtag count novels/ --only NOUN --top 20",
        "hmmtag train corpus.conllu",
        "hmmtag eval gold.conllu",
    ),
)
@click.version_option(__version__, prog_name="hmmtag", message="%(prog)s %(version)s")
@console.quiet_option
def cli() -> None:
    """Tag texts with parts of speech and lemmas, search and count them, and train taggers."""


def main() -> NoReturn:
    # glibc gives each large array fresh pages from the system, which is slow. Once it has seen one
    # block this large freed, it keeps and reuses such memory. That saves 3 to 8% of a long run.
    bytes(30 << 20)
    for name in ("SIGTERM", "SIGHUP"):  # exit in good order, so that drafts are removed
        number = getattr(signal, name, None)  # Windows has no SIGHUP, and nohup ignores it
        if number and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda number, _: sys.exit(128 + number))
    console.use_utf8()
    try:
        if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
            signal.signal(signal.SIGINT, _interrupt)
        code = run(expand_patterns(sys.argv[1:]) if sys.platform == "win32" else sys.argv[1:])
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    except KeyboardInterrupt:
        code = 128 + signal.SIGINT
    for thread in threading.enumerate():
        if not thread.daemon and thread is not threading.current_thread():
            thread.join(0.5)
            if thread.is_alive():  # it is stuck on a killed worker, and would block the exit
                os._exit(code)
    gc.freeze()  # spares a last, pointless collection
    sys.exit(code)


def _interrupt(number: int, frame: object) -> NoReturn:
    """A second Ctrl-C must not cut short the tidying up after the first."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    raise KeyboardInterrupt


def expand_patterns(arguments: list[str]) -> list[str]:
    """Turn patterns such as *.conllu into names, which shells on Windows leave to the program."""
    from glob import glob

    result: list[str] = []
    for before, argument in zip(["", *arguments], arguments):
        is_pattern = "*" in argument or "?" in argument
        is_text = before in ("--word", "--tag", "--separator", "--tag-separator")
        is_text |= before in ("search", "--pattern", "--where")
        names = sorted(glob(argument.replace("[", "[[]"))) if is_pattern and not is_text else []  # noqa: PTH207
        result += names or [argument]
    return result


def run(arguments: list[str]) -> int:
    """The exit code: 0, 1 for bad input, 2 for bad usage."""
    try:
        code = cli.main(arguments, "hmmtag", standalone_mode=False)
        sys.stdout.flush()
        return code if isinstance(code, int) else 0
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return 2
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "hmmtag"
        return console.fail(
            f"{' '.join(error.format_message().split())} See `{command} --help`.", 2
        )
    except HmmtagError as error:
        return console.fail(str(error), 2 if isinstance(error, OptionError) else 1)
    except (click.Abort, KeyboardInterrupt):
        return 128 + signal.SIGINT
    except SystemExit as stop:  # a signal, or the end of shell completion
        return stop.code if isinstance(stop.code, int) else 0
    except MemoryError:
        return console.fail(
            "out of memory; use less data or fewer tags, or prune the search more", 1
        )
    except OSError as error:
        console.discard_stdout()
        return console.fail(f"cannot write the output: {error.strerror}; check where it goes", 1)
