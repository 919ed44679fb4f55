import json
import os
import select
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest
from support import HMMTAG, METHODS, TRAIN, error, long_text, output, write

from hmmtag.cli.running import usual_jobs
from hmmtag.corpus.input.source import read_bytes

linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc, or uses a pty")


@contextmanager
def started(*arguments, **options):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE) | options
    with subprocess.Popen([*HMMTAG, *map(str, arguments)], bufsize=0, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def answer(descriptor, ending):
    data = b""
    while ending not in data:
        assert select.select([descriptor], [], [], 60)[0], f"no answer after {data}"
        data += (more := os.read(descriptor, 4096))
        assert more
    return data


@pytest.mark.parametrize(
    ("flags", "question", "ending"),
    [
        (["--format=tokens"], "She smiled\n", "smiled/VERB\n"),
        (["--format=lines", "--jobs=2"], "She smiled.\n", "./PUNCT\n"),
        ([], "She\nsmiled at us.\n\n", "./PUNCT\n"),
        ([], "1\tShe\t_\t_\t_\t_\t_\t_\t_\t_\n\n", "PRON\t_\t_\t_\t_\t_\t_\n\n"),
        ([], "She\nsmiled\n\n", "smiled\tVERB\n\n"),
    ],
)
def test_a_co_process_gets_each_answer_while_stdin_is_open(flags, question, ending):
    with started("tag", "-q", *flags) as process:
        for _ in range(3):
            process.stdin.write(question.encode())
            assert answer(process.stdout.fileno(), ending.encode()).count(b"She") == 1
        process.stdin.close()
        assert process.wait(60) == 0


def test_a_slow_producer_does_not_change_the_format():
    with started("tag", "-q") as process:
        for line in ("# sent_id = 1", "1\tShe\t_\t_\t_\t_\t_\t_\t_\t_", ""):
            process.stdin.write(f"{line}\n".encode())
            time.sleep(0.5)
        assert answer(process.stdout.fileno(), b"\n\n").startswith(
            b"# sent_id = 1\n1\tShe\t_\tPRON"
        )


@linux
def test_a_person_at_a_terminal_gets_an_answer_to_each_line():
    ours, theirs = os.openpty()
    with started("tag", stdin=theirs, stdout=theirs, stderr=theirs) as process:
        assert answer(ours, b"waiting for text")
        os.write(ours, b"She smiled\n")
        assert answer(ours, b"VERB")
        os.write(ours, b"a \x1b[2J b\n")
        assert b"\x1b[2J" not in answer(ours, b" b/")
        os.write(ours, b"\x04")
        assert process.wait(60) == 0


@pytest.mark.parametrize("flags", [["--to=conllu"], ["--to=jsonl", "--probs"]])
def test_jobs_give_the_same_bytes(flags):
    assert output("tag", long_text(), *flags, "--jobs", 3) == output("tag", "text", *flags)


@pytest.mark.parametrize("method", METHODS)
def test_jobs_work_for_each_method(method, models):
    command = ("tag", "-m", models[method], TRAIN)
    assert output(*command, "--jobs", 2) == output(*command)


def test_a_workers_error_is_reported():
    assert "bad:2:" in error(
        "tag", "--jobs", 2, write("bad", "a/X b/Y c/X d/X e/X\nf/X g"), "-o", "out"
    )
    assert not Path("out").exists()


def workers_of(process):
    """Its descendants, which under a fork server are not its children."""
    found = [process.pid]
    for pid in found:
        found += map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split())
    return found[1:]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


@linux
@pytest.mark.parametrize(("blow", "code"), [("interrupt", 130), ("terminate", 143), ("worker", 1)])
def test_a_stopped_run_leaves_no_file_and_no_worker(blow, code):
    command = ("tag", "-q", "--format=tokens", "--jobs=2", "-o", "out")
    with started(*command, start_new_session=True) as process:
        process.stdin.write(b"She smiled .\n" * 300_000)
        while len(workers := workers_of(process)) < 2:
            assert process.poll() is None, process.stderr.read()
            time.sleep(0.05)
        if blow == "worker":
            os.kill(workers[-1], signal.SIGKILL)
        elif blow == "interrupt":
            os.killpg(process.pid, signal.SIGINT)  # as a terminal does
        else:
            process.terminate()
        _, errors = process.communicate(b"She smiled .\n" * 300_000, timeout=60)
    assert process.returncode == code and b"Traceback" not in errors
    assert blow != "worker" or b"worker process died" in errors
    assert not list(Path().iterdir())
    deadline = time.monotonic() + 30
    while any(map(is_running, workers)):
        assert time.monotonic() < deadline
        time.sleep(0.05)


@linux
def test_a_worker_killed_while_sending_its_result_does_not_hang_the_run():
    write("text", "She smiled .\n" * 3_000_000)
    with started("tag", "-q", "--format=tokens", "--jobs=2", "text") as process:
        answer(process.stdout.fileno(), b"\n")
        process.send_signal(signal.SIGSTOP)  # the workers now block partway through a result
        time.sleep(2)
        os.kill(workers_of(process)[-1], signal.SIGKILL)
        process.send_signal(signal.SIGCONT)
        _, errors = process.communicate(timeout=60)
    assert process.returncode == 1 and b"worker process died" in errors


@pytest.mark.parametrize(
    ("size", "cores", "jobs"),
    [(None, 8, 1), (0, 8, 1), (7 << 20, 8, 1), (9 << 20, 8, 2), (1 << 30, 8, 4), (1 << 30, 3, 3)],
)
def test_only_large_files_get_several_processes_by_default(size, cores, jobs, monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: set(range(cores)), raising=False)
    assert usual_jobs(size) == jobs


def test_a_large_file_gives_the_same_bytes_by_default_as_on_one_process(models):
    write("text", "".join(f"The zorb{n}s sang {'la' * 450}.\n\n" for n in range(10_000)))
    command = ("tag", "text", "-m", models["hmm"], "--to=conllu")
    assert output(*command) == output(*command, "--jobs=1")


@pytest.mark.parametrize(
    "options",
    [["--to=slash"], ["--to=lemmas"], ["--to=jsonl", "--also=all", "--probs", "--nbest=2"]],
)
def test_every_line_gets_its_answer(options):
    lines = ["", "Go.", " ", "", "Stay here.", "\u200b", ""]
    files = [write(name, "\n".join(lines) + "\n") for name in "ab"]
    answers = output("tag", *files, write("c", "\n\n"), "--format=lines", *options).split("\n")[:-1]
    if "--to=jsonl" in options:
        found = list(map(json.loads, answers))
        assert len({tuple(one) for one in found}) == 1 and found[-1]["file"] == "c"
        answers = [one["words"] for one in found]
    assert list(map(bool, answers)) == ["." in line for line in [*lines, *lines, "", ""]]


def test_a_program_that_sends_a_line_is_not_waited_for(monkeypatch):
    theirs, ours = os.pipe()
    waits, real = [], select.select
    monkeypatch.setattr(select, "select", lambda *given: waits.append(given[3]) or real(*given))
    os.write(ours, b"She smiled at us.\n")
    with open(theirs, "rb", buffering=0) as pipe:  # noqa: PTH123
        monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=pipe))
        assert next(read_bytes("-", print, by_line=True))[1] and waits == [0]
    os.close(ours)
