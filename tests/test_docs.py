"""Run the examples in the README and docs.

In a `console` block, each `$` line must print the lines under it; `...` stands for any text.
"""

import doctest
import os
import re
import subprocess
import sysconfig
from pathlib import Path

import pytest
from support import DATA, ROOT, write

import hmmtag
import hmmtag.arrays
import hmmtag.textbook.hmm

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NEEDS_PACKAGE = re.compile("import (spacy|pandas)")


def blocks(page, language):
    text = page.read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    assert pages
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture(autouse=True)
def with_sample_data(in_empty_folder, monkeypatch):
    Path("data").symlink_to(DATA)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)


@pages_with("console")
def test_commands(page):
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        command, _, expected = example.partition("\n")
        shell = ["bash", "-o", "pipefail", "-c", command]
        done = subprocess.run(shell, capture_output=True, encoding="utf-8", timeout=120)
        assert done.returncode == 0, done.stderr
        pattern = ".*".join(map(re.escape, expected.strip().split("...")))
        assert re.fullmatch(pattern, done.stdout.strip(), re.DOTALL), f"{command}\n{done.stdout}"


def check_python(texts):
    examples = doctest.DocTestParser().get_doctest("".join(texts), {}, "the page", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted and not failed


@pages_with("pycon")
def test_python(page):
    check_python(text for text in blocks(page, "pycon") if not NEEDS_PACKAGE.search(text))


@pytest.mark.heavy
def test_python_with_other_packages():
    texts = (text for page in PAGES for text in blocks(page, "pycon") if NEEDS_PACKAGE.search(text))
    check_python([">>> import hmmtag\n>>> tagger = hmmtag.load('en')\n\n", *texts])


@pages_with("toml")
def test_models(page):
    for text in blocks(page, "toml"):
        assert hmmtag.load(write("model.toml", text)).tag(["t", "o"]) == [("t", "C"), ("o", "V")]


@pytest.mark.parametrize("module", [hmmtag, hmmtag.arrays, hmmtag.textbook.hmm])
def test_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text(encoding="utf-8")):
        target = (page.parent / path if path else page).read_text("utf-8", "replace")
        headings = re.findall(r"^#+ (.*)", target, re.MULTILINE)
        assert not anchor or anchor in [heading.lower().replace(" ", "-") for heading in headings]
