"""Folders, spreadsheets, and output that never costs the user a file."""

import contextlib
import csv
import gzip
import os
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import HMMTAG, TEST, error, output, records, run, write

import hmmtag
from hmmtag import cli

TEXTS = {"authors.txt": "She wrote.", "sub/changes_in_climate.txt": "It rained.", "empty.txt": ""}


def folder_of_texts():
    for name, text in TEXTS.items():
        write(f"in/{name}", text)
    write("in/tagged.txt", "We/PRON left/VERB")
    write("in/README.md", "About these texts.")


@pytest.mark.parametrize("flags", [[], ["--jobs=2"]])
def test_a_file_for_each_input(flags):
    folder_of_texts()
    write("in/latin.txt", "Жил да был".encode("cp1251"))
    write("in/broken.txt", "a/X b/X c/X d/X e/X\nf")
    done = run("tag", "in", "-o", "out/", "--tag-separator=_", *flags, code=1)
    written = {
        path.relative_to("out").as_posix(): path.read_text() for path in Path("out").rglob("*.*")
    }
    assert written == {
        "authors.txt": "She_PRON wrote_VERB ._PUNCT\n",
        "sub/changes_in_climate.txt": "It_PRON rained_VERB ._PUNCT\n",
        "tagged.txt": "We_PRON left_VERB\n",
        "empty.txt": "",
    }
    assert all(name in done.stderr for name in ("latin.txt:1:", "broken.txt:2:", "README.md"))


def test_an_output_folder_inside_the_input_is_not_read():
    folder_of_texts()
    for _ in range(2):
        output("tag", "in", "-o", "in/out/")
    assert not Path("in/out/out").exists() and not list(Path().rglob("*.bak"))


def test_a_text_where_an_output_would_go_is_never_replaced():
    write("corpus/a.txt", "One.")
    write("corpus/spoken/a.txt", "Precious words.")
    assert "would replace corpus/spoken/a.txt" in error("tag", "corpus", "-o", "corpus/spoken/")
    assert Path("corpus/spoken/a.txt").read_text() == "Precious words."


def test_one_output_inside_the_input_is_not_read_again():
    folder_of_texts()
    results = []
    for _ in range(2):
        output("tag", "in", "-o", "in/all.txt")
        results.append(Path("in/all.txt").read_text())
    assert results[0] == results[1] and not list(Path().rglob("*.bak"))


FOLDERS = ["c", "c/x", "c/x/x", "c/.hidden", "d", "c/link"]
FILES = st.tuples(st.sampled_from(FOLDERS), st.sampled_from(["a.txt", "b.txt", "README", "x"]))


@settings(max_examples=120)
@given(
    st.dictionaries(FILES, st.sampled_from(["Word{}.", "w{}/NOUN ./PUNCT", "\0\0{}"]), min_size=2),
    st.lists(st.sampled_from(["c", "c/x", "c/a.txt", "c/link", "."]), min_size=1, max_size=2),
    st.sampled_from([*(f"{name}/" for name in [*FOLDERS, "."]), "c/x/a.txt", "c/README"]),
)
def test_whatever_the_paths_no_file_under_an_input_is_lost(models, files, inputs, target):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("d").mkdir(), Path("c").mkdir(), Path("c/link").symlink_to("../d")
        for number, ((place, name), text) in enumerate(files.items()):
            with contextlib.suppress(OSError):  # "x" may be a file or a folder
                write(f"{place}/{name}", text.format(number))

        def contents(*places):
            walks = (os.walk(place, followlinks=True) for place in places)
            found = [Path(top, name) for walk in walks for top, _, names in walk for name in names]
            return {path.read_bytes() for path in [*found, *map(Path, places)] if path.is_file()}

        before = contents(*inputs)
        for _ in range(2):
            cli.run(["tag", "-q", "-m", str(models["baseline"]), *inputs, "-o", target])
        assert before <= contents(".")


def test_the_output_names_each_file():
    folder_of_texts()
    names = ["in/authors.txt", "in/sub/changes_in_climate.txt", "in/tagged.txt"]
    assert [one["file"] for one in records("tag", "in", "--to=jsonl")] == names
    assert "file" not in records("tag", names[0], "--to=jsonl")[0]
    lines = output("tag", "in", "--to=conllu").splitlines()
    assert [line for line in lines if "newdoc" in line] == [
        f"# newdoc id = {name}" for name in names
    ]


def test_conllu_from_raw_text_marks_paragraphs_and_composes_accents():
    text = output("tag", "--to=conllu", stdin="One. Two.\n\nCafe\u0301.")
    assert text.count("# newpar") == 2 and "Café" in text and "\u0301" not in text


def test_csv_keeps_words_as_words():
    words = ["=1+1", "+44", "-", "@me", '"', "é", "'s", "'=x", "a,b", "#", "%%", "<s>", "word", "1"]
    source = write("a, b.txt", f"{' '.join(words)}\n" * 2)
    output("tag", source, "--format=tokens", "--probs", "-o", "out.csv")
    with Path("out.csv").open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["file", "sentence", "position", "word", "tag", "probs", "confidence"]
    assert [row[:3] for row in rows[13:15]] == [["a, b.txt", "1", "14"], ["a, b.txt", "2", "1"]]
    assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row)
    assert Path("out.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert [[word for word, _ in one] for one in hmmtag.read_corpus("out.csv")] == [words] * 2


def test_the_name_chooses_the_format():
    output("tag", "-o", "out.jsonl.gz", stdin="Go")
    assert gzip.decompress(Path("out.jsonl.gz").read_bytes()).startswith(b'{"words"')
    output("tag", "-o", "out.conllu", "--to=slash", stdin="Go")
    assert Path("out.conllu").read_text() == "Go/VERB\n"
    assert "csv" in error("tag", "-o", "out.xlsx", stdin="Go", code=2)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "<s id='1'>\nShe\n\n\n%% x\nGo\n</s>\n",
            "<s id='1'>\nShe\tPRON\n\n\n%% x\nGo\tVERB\n</s>\n",
        ),
        ("She\tNN\tshe\nsmiled\tNN\tsmile", "She\tPRON\tshe\nsmiled\tVERB\tsmile"),
        ("She\t0:01\nsmiled\t0:02\n", "She\t0:01\tPRON\nsmiled\t0:02\tVERB\n"),
        ('word,lemma\nShe,"she"\nsmiled,\n', 'word,lemma,tag\nShe,"she",PRON\nsmiled,,VERB\n'),
        ("She   NOUN  x\nsmiled NOUN y\n", "She   PRON  x\nsmiled VERB y\n"),
    ],
)
def test_preserve(text, expected):
    assert output("tag", "--preserve", stdin=text) == expected


def test_an_input_that_output_replaces_is_kept():
    write("x", "Go")
    Path("link").symlink_to("x")
    assert "x.bak" in run("tag", "-q", "x", "-o", "x").stderr
    output("tag", "x", "-o", "link", "--to=vertical")
    output("tag", "x", "-o", "x")
    contents = [Path(name).read_text() for name in ("x.bak", "link.bak", "x.bak2")]
    assert contents == ["Go", "Go/VERB\n", "Go\tVERB\n\n"]


def test_a_page_replaces_only_a_page():
    write("a.conllu", TEST.read_text())
    for _ in range(2):
        output("eval", "--html", "a.conllu", TEST)
    assert [path.read_text() for path in Path().glob("*.bak*")] == [TEST.read_text()]


@pytest.mark.skipif(not Path("/dev/stdout").exists(), reason="needs /dev/stdout")
def test_dev_stdout_is_written_to():
    with write("log", "earlier\n").open("a") as log:
        subprocess.run([*HMMTAG, "tag", "-o", "/dev/stdout"], input=b"Go", stdout=log, check=True)
    assert Path("log").read_text() == "earlier\nGo/VERB\n"


@pytest.mark.parametrize("suffix", ["gz", "bz2", "xz"])
def test_empty_output_is_a_valid_archive(suffix):
    output("tag", "-o", f"out.{suffix}", stdin="")
    assert Path(f"out.{suffix}").stat().st_size and output("tag", f"out.{suffix}") == ""


@pytest.mark.skipif(os.name != "posix", reason="needs SIGHUP and permissions")
def test_a_draft_is_private_from_the_start_and_a_hang_up_removes_it():
    write("out", "old").chmod(0o600)
    with subprocess.Popen([*HMMTAG, "tag", "-q", "-o", "out"], stdin=subprocess.PIPE) as process:
        while not (drafts := list(Path().glob(".*part"))):
            assert process.poll() is None
            time.sleep(0.05)
        assert drafts[0].stat().st_mode & 0o777 == 0o600
        process.send_signal(signal.SIGHUP)
        assert process.wait(60) == 129
    assert list(Path().iterdir()) == [Path("out")] and Path("out").read_text() == "old"


def test_a_write_protected_file_is_not_replaced():
    kept = write("kept.txt", "mine")
    kept.chmod(0o444)
    assert "write-protected" in error("tag", "-o", kept, stdin="Go")
    assert kept.read_text() == "mine"


def test_a_folder_s_xml_gets_a_note_that_names_tei():
    assert "--to tei" in run("tag", write("a.xml", "<p>Go</p>"), "-o", "out/").stderr


def test_a_lemma_is_composed():
    assert "\tZorbé\tZorbé\t" in output("tag", "--to=conllu", "--also=lemma", stdin="Zorbe\u0301")
