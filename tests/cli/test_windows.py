"""What differs on Windows, by simulation."""

import errno
import io
import ntpath
import os
import select
import sys
from pathlib import Path
from types import SimpleNamespace

import click
import pytest
from support import write

from hmmtag import OptionError
from hmmtag.cli import console, expand_patterns
from hmmtag.cli.folder_plan import plan_outputs
from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.input.decoding import read_text
from hmmtag.corpus.reader import Reader
from hmmtag.pipeline import workers


def test_a_pipe_that_claims_to_be_seekable_gets_its_answer(monkeypatch):
    class Pipe(io.FileIO):
        def seekable(self):
            return True

    def only_sockets(*_):
        raise OSError(10038, "not a socket")

    theirs, ours = os.pipe()
    os.write(ours, b"She smiled at us .\n")
    with Pipe(theirs) as pipe:
        os.set_blocking(theirs, False)  # so that a second read fails, and does not hang
        monkeypatch.setattr(select, "select", only_sockets)
        monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=pipe))
        assert next(read_text("-", None)) == ("She smiled at us .\n", True)
    os.close(ours)


def test_patterns_are_expanded():
    for name in ("b.conllu", "a.conllu", "c.txt", "[1]/d.txt"):
        write(name, "")
    assert expand_patterns(["train", "*.conllu", "*.none"]) == [
        "train",
        "a.conllu",
        "b.conllu",
        "*.none",
    ]
    assert expand_patterns(["[1]/*.txt", "--word", "*"]) == [str(Path("[1]/d.txt")), "--word", "*"]


def test_a_pool_gets_no_more_processes_than_windows_allows(monkeypatch):
    def pool(count, **_):
        raise RuntimeError(count)

    monkeypatch.setattr(workers, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(workers, "ProcessPoolExecutor", pool)
    with pytest.raises(RuntimeError, match=r"^61$"), workers.processes(None, 100):
        pass


def test_a_closed_pipe_ends_the_run_quietly(monkeypatch):
    def closed(_):
        raise OSError(errno.EINVAL, "Invalid argument")

    stdout = SimpleNamespace(isatty=bool, buffer=SimpleNamespace(write=closed))
    monkeypatch.setattr(console, "sys", SimpleNamespace(stdout=stdout))
    monkeypatch.setattr(console, "discard_stdout", bool)
    with pytest.raises(click.exceptions.Exit):
        console.write("a")


def test_inputs_on_two_drives_get_one_line(monkeypatch):
    monkeypatch.setattr(os.path, "commonpath", lambda _: ntpath.commonpath(["C:/a", "D:/b"]))
    with pytest.raises(OptionError, match="different drives"):
        plan_outputs("out", ["a", "b"], Reader(["a", "b"], ReadOptions()), None)
