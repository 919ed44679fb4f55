"""Time whole processes, in turn, on fixed cores. Linux only."""

import compileall
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import hmmtag

HMMTAG = [sys.executable, "-m", "hmmtag", "-q"]
FLOOR = [sys.executable, Path(__file__).with_name("floor.py")]
PEER = [sys.executable, Path(__file__).with_name("peers.py")]
# A child's peak memory starts at its parent's, so a small parent does the measuring.
LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - start, usage.ru_maxrss / 1024, file=sys.stderr)
sys.exit(status != 0)
"""


class Command(NamedTuple):
    arguments: Sequence[object]
    stdin: Path = Path(os.devnull)
    cores: int = 1


class Cost(NamedTuple):
    seconds: float
    mebibytes: float


def cost_of(command: Command) -> Cost:
    cores = sorted(os.sched_getaffinity(0))[: command.cores]
    with command.stdin.open("rb") as stdin:
        done = subprocess.run(
            [sys.executable, "-S", "-c", LAUNCHER, *map(str, command.arguments)],
            stdin=stdin,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            preexec_fn=lambda: os.sched_setaffinity(0, cores),
        )
    if done.returncode:
        sys.exit(done.stderr.decode())
    return Cost(*map(float, done.stderr.split()[-2:]))


def medians(commands: Mapping[str, Command], rounds: int) -> dict[str, Cost]:
    """Each round runs every command once, so that a slow spell falls on all of them."""
    compileall.compile_dir(Path(hmmtag.__file__).parent, quiet=1)  # as an install would
    costs = [[cost_of(command) for command in commands.values()] for _ in range(rounds)]
    by_command = zip(commands, zip(*costs))
    return {name: Cost(*map(statistics.median, zip(*runs))) for name, runs in by_command}


def seconds(work: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start
