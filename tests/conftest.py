import os
import signal

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests already run side by side

import pytest
from hypothesis import HealthCheck, settings
from support import METHODS, TRAIN

import hmmtag

# A background job ignores these signals, and so would the commands that the tests send them to.
# A handler that does nothing serves this process as well, and is not inherited.
for number in (signal.SIGINT, signal.SIGHUP) if os.name == "posix" else ():
    if signal.getsignal(number) == signal.SIG_IGN:
        signal.signal(number, lambda *_: None)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("EXAMPLES", 150)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def with_own_cache(tmp_path_factory):
    """The user's cache is left alone, and may hold the tables of other code."""
    folder = tmp_path_factory.getbasetemp()
    shared = folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder
    os.environ["HMMTAG_CACHE"] = str(shared / "cache")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("HMMTAG_MODEL", raising=False)


@pytest.fixture(scope="session")
def models(tmp_path_factory):
    """Method -> the path of a model trained on the sample corpus."""
    folder = tmp_path_factory.mktemp("models")
    for method in METHODS:
        hmmtag.train(hmmtag.read_corpus(TRAIN), method=method).save(folder / method)
    return {method: folder / method for method in METHODS}


@pytest.fixture(scope="session")
def english():
    return hmmtag.load("en")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and not hasattr(report, "wasxfail") and os.environ.get("HMMTAG_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"it may not skip here: {report.longrepr}"
    return report
