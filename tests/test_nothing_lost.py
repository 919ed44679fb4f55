"""The user's files and cells come to no harm, and an interrupt gives no traceback."""

import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from support import CASES, HMMTAG, error, output, run, write


def test_a_document_at_the_output_s_place_is_kept():
    document = (CASES / "files" / "emoji.docx").read_bytes()
    run("tag", "-o", write("b.odt", document), stdin="Hello.")
    assert Path("b.odt.bak").read_bytes() == document


@pytest.mark.parametrize("start", ["\t", "\r", " "])
def test_a_kept_cell_is_guarded_after_white_space(start):
    table = write("a.csv", f'note,text\n"{start}=1+1",Hello there.\n')
    assert f"'{start}=1+1" in output("tag", table, "--to=csv", "--keep-columns=note")


def test_a_treebank_s_working_files_are_not_trained_on():
    write("bank/x-train.txt", "a/X b/Y\n")
    write("bank/not-to-release/x-train.txt", "c/Z d/Z\n")
    assert "from 2 words" in run("train", "bank").stderr


def test_longer_names_of_languages():
    assert output("tag", "-m", "de-CH-1996", stdin="Hunde") == "Hunde/NOUN\n"
    assert "UD_Finnish" in error("tag", "-m", "fin")


def test_cp949_is_suggested():
    assert "cp949" in error("tag", stdin="똠방각하 먹었습니다 똠얌꿍 좋아요\n".encode("cp949"))


@pytest.mark.skipif(sys.platform == "win32", reason="it has no such signal")
@pytest.mark.parametrize("delay", [0.15, 0.3, 0.6])
def test_interrupts_at_any_time(delay):
    pipes = dict.fromkeys(["stdin", "stderr"], subprocess.PIPE)
    script = "import sys, hmmtag.__main__ as m; print(file=sys.stderr, flush=True); m.main()"
    with subprocess.Popen([HMMTAG[0], "-c", script, "tag", "-o", "out"], **pipes) as process:
        process.stderr.readline()
        time.sleep(delay)
        while process.poll() is None:
            process.send_signal(signal.SIGINT)
            time.sleep(0.001)
        assert b"Traceback" not in process.stderr.read()
    assert not list(Path().iterdir())
