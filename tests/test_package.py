import shutil
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest
from support import ROOT, TEST, TRAIN


@pytest.mark.heavy
def test_the_wheel_runs_outside_the_checkout():
    """In a new environment with the declared dependencies and nothing else."""
    shutil.copytree(ROOT / "hmmtag", "source/hmmtag", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, "source")
    subprocess.run([sys.executable, "-m", "build", "--outdir", "dist", "source"], check=True)
    shutil.rmtree("source")
    (wheel,) = Path("dist").glob("*-py3-none-any.whl")
    wanted = {"py.typed", "pretrained/NOTICE", "pretrained/licences/lefff.txt"}
    assert {f"hmmtag/{name}" for name in wanted} <= set(zipfile.ZipFile(wheel).namelist())
    assert wheel.stat().st_size < 49_000_000
    venv.create("env")
    subprocess.run(
        [sys.executable, "-m", "pip", "--python", "env", "install", "-q", wheel], check=True
    )

    def installed(*arguments, stdin=""):
        return subprocess.run(
            ["env/bin/hmmtag", *arguments], input=stdin, capture_output=True, text=True
        )

    assert installed("tag", stdin="She smiled").stdout == "She/PRON smiled/VERB\n"
    assert installed("tag", "-m", "ice-cream", stdin="3 3").stdout == "3/HOT 3/HOT\n"
    assert "Chinese" in installed("models").stdout
    assert "Polish" in installed("tag", "-m", "auto", stdin="Gdzie jest dworzec?").stderr
    assert "UD_Finnish" in installed("tag", "-m", "fi").stderr
    assert installed("train", TRAIN).returncode == 0
    assert installed("tag", stdin="The ferry").stdout == "The/DET ferry/NOUN\n"
    assert "baseline" in installed("eval", TEST, "--html", "report.html").stdout
    assert "needs Dask" in installed("tag", "--scheduler", "tcp://127.0.0.1:1", stdin="a").stderr
