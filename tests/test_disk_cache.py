import os
import time

import numpy as np
import pytest
from support import output, write

import hmmtag
from hmmtag import disk_cache

VALUES = {"words": ["a", "é\ud800"], "pair": [np.arange(3), np.eye(2, dtype="f4")], "none": None}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HMMTAG_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def was_worked_out(key="key"):
    calls = []
    found = disk_cache.remembered(key, lambda: calls.append(1) or VALUES)
    assert repr(found) == repr(VALUES)
    return bool(calls)


def test_a_second_call_works_nothing_out(folder):
    assert was_worked_out() and not was_worked_out() and was_worked_out("other")


def test_any_damage_is_noticed_and_mended(folder):
    was_worked_out()
    (path,) = folder.iterdir()
    good = path.read_bytes()
    flipped = (good[:at] + bytes([good[at] ^ 1]) + good[at + 1 :] for at in range(len(good)))
    for content in [b"", good[:7], good[:-1], good + b"\0", *flipped]:
        path.write_bytes(content)
        assert was_worked_out()
        assert path.read_bytes() == good
    path.rename(path.with_stem("other"))
    assert was_worked_out("other")


@pytest.mark.parametrize("place", ["file/below", "off"])
def test_a_cache_that_cannot_be_written_is_no_fault(place, monkeypatch, tmp_path):
    write("file", "")
    monkeypatch.setenv("HMMTAG_CACHE", place)
    assert was_worked_out() and was_worked_out()
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


def test_the_least_recently_used_go_first(folder, monkeypatch):
    for age, key in enumerate("ab"):
        was_worked_out(key)
        os.utime(folder / f"{key}.tables", (0, time.time() - 100 + age))
    mine = write(folder / "notes.txt", "x" * 10_000)
    monkeypatch.setattr(disk_cache, "MAX_BYTES", 2 * (folder / "a.tables").stat().st_size)
    assert not was_worked_out("a") and was_worked_out("c")
    assert {path.name for path in folder.iterdir()} == {"a.tables", "c.tables", mine.name}


def test_a_cached_model_gives_the_same_results_and_estimates_nothing(folder, monkeypatch):
    command, text = ("tag", "-m", "nb", "--also=all", "--probs"), "hun så en zorb i går"
    assert output(*command, stdin=text) == output(*command, stdin=text)
    assert all(path.name.startswith(hmmtag.__version__) for path in folder.iterdir())
    monkeypatch.delattr("hmmtag.models.hmm.trained.estimate_tables")
    monkeypatch.delattr("hmmtag.models.hmm.training_counts.TrainingCounts.restore")
    assert next(hmmtag.load("nb").annotate([text], also="all"))[0][0].tag == "PRON"
