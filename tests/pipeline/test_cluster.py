"""Dask clusters, which these tests start on the loopback address."""

import os
import re
import shlex
import signal
import socket
import subprocess
import sysconfig
import time
from contextlib import ExitStack
from pathlib import Path

import pytest
from support import HMMTAG, ROOT, error, long_text, output, write

pytestmark = pytest.mark.heavy


@pytest.fixture
def cluster():
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as started:
        yield started


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def test_the_documented_lines_give_the_same_bytes_and_listen_on_loopback_alone():
    import psutil

    page = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    lines = re.search(r"```sh\n(dask .*?)```", page, re.DOTALL)[1].replace("\\\n", "")
    for port in ("8786", "8787"):
        lines = lines.replace(port, str(free_port()))
    *servers, client = (shlex.split(line.removesuffix("&")) for line in lines.splitlines())
    long_text().rename("corpus.txt")
    with ExitStack() as stack:
        processes = []
        for program, *arguments in servers:
            command = [Path(sysconfig.get_path("scripts")) / program, *arguments]
            process = subprocess.Popen(command, start_new_session=True)
            stack.callback(process.wait)
            stack.callback(os.killpg, process.pid, signal.SIGKILL)
            processes.append(psutil.Process(process.pid))
        output(*client[1:])
        processes += [child for one in processes for child in one.children(recursive=True)]
        sockets = [one for process in processes for one in process.net_connections()]
    assert {one.laddr.ip for one in sockets if one.status == "LISTEN"} == {"127.0.0.1"}
    assert Path("tagged.txt").read_text(encoding="utf-8") == output("tag", "corpus.txt")


def test_faults_are_named_for_what_they_are(cluster):
    command = ("tag", "--scheduler", cluster.scheduler_address)
    assert "bad:2:" in error(*command, write("bad", "a/X b/Y c/X d/X e/X\nf/X g"))
    assert not any(name.startswith("hmmtag") for name in cluster.scheduler.worker_plugins)
    assert "No space left" in error(*command, "-o", "/dev/full", stdin="She smiled.")
    cluster.close()
    assert "no Dask scheduler" in error(*command, "-o", "out", stdin="She smiled.")
    assert not Path("out").exists()


@pytest.mark.parametrize(("module", "name"), [("hmmtag", "hmmtag"), ("distributed", "Dask")])
def test_a_worker_with_another_version_is_refused(module, name, cluster):
    with cluster.get_client() as client:
        client.run(lambda: setattr(__import__(module), "__version__", "0.0.1"))
    line = error("tag", "--scheduler", cluster.scheduler_address, stdin="She smiled.")
    assert f"has {name} version 0.0.1" in line


def test_a_lone_worker_may_restart(cluster):
    command = [*HMMTAG, "tag", "-q", "--format=tokens", "--scheduler", cluster.scheduler_address]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(b"She smiled\n")
        process.stdin.flush()
        assert process.stdout.readline() == b"She/PRON smiled/VERB\n"
        os.kill(cluster.workers[0].pid, signal.SIGKILL)
        time.sleep(0.2)
        assert process.communicate(b"We left\n", timeout=60)[0] == b"We/PRON left/VERB\n"
    assert process.returncode == 0


def test_questions_have_the_same_answers(cluster):
    text = write("t.csv", "age,text\n" + "".join(f"{n % 3},The old dog ran.\n" for n in range(50)))
    for question in ["count", "--pattern=NP", "--by=age"], ["search", "ADJ dog", "--where=age=1"]:
        here = output(*question, text)
        assert "old dog" in here
        assert output(*question, text, "--scheduler", cluster.scheduler_address) == here
