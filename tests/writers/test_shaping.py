"""--tags, --surface, --only and --color, and the formats that are lists."""

import csv
import io
import os
import pty
import subprocess
from collections import Counter
from pathlib import Path

import pytest
from support import HMMTAG, error, long_text, output, records, run, write

SENTENCE = "Er geht zum Haus."
SURVEY = "id,text,more\n1,Old dogs bark.,The cat slept.\n2,,\n3,Dogs run. Dogs bark.,\n"


def test_german_gets_stts_and_whole_tokens():
    def tag(*options, text=SENTENCE):
        return output("tag", "-m", "de", *options, stdin=text)

    assert tag("--tags=xpos") == "Er/PPER geht/VVFIN zu/APPR dem/ART Haus/NN ./$.\n"
    assert tag("--surface") == "Er/PRON geht/VERB zum/ADP+DET Haus/NOUN ./PUNCT\n"
    assert "zum\tAPPRART\tzu+der\n" in tag("--surface", "--tags=xpos", "--also=lemma")
    assert "zum/ADP+DET" in tag("--surface", "--format=tokens", text="Er geht zum Haus")
    (record,) = records("tag", "-m", "de", "--surface", "--to=jsonl", stdin=SENTENCE)
    assert [SENTENCE[start:stop] for start, stop in record["spans"]] == record["words"]
    assert "--tags xpos" in run("tag", "-m", "de", "--column=xpos", stdin=SENTENCE).stderr


@pytest.mark.parametrize(
    ("options", "way_out"),
    [
        ("--also xpos --to slash", "--tags xpos"),
        ("--surface --to conllu", "--surface does not"),
        ("--surface --probs", "drop them"),
        ("--tags xpos --to conllu", "--tags does not"),
        ("--only NOUN", "--to lemmas"),
        ("--only noun --to csv", "'NOUN'"),
        ("--to tei --probs", "--probs does not"),
        ("--to vrt --nbest 2", "--nbest does not"),
        ("--to counts --color always", "--color does not"),
        ("--to lemmas --also feats", "no other layer"),
        ("--to html --dummy-tree", "--to conllu"),
    ],
)
def test_an_option_that_does_not_apply_is_refused(options, way_out):
    assert way_out in error("tag", *options.split(), stdin="Go home.", code=2)


def test_what_the_model_lacks_is_refused(models):
    assert "no XPOS" in error("tag", "-m", "es", "--tags=xpos", stdin="Hola.")
    assert "--also lemma" in error("tag", "-m", models["hmm"], "--to=lemmas", stdin="Go.")


def test_lemmas_have_a_line_for_each_sentence_or_cell():
    assert (
        output("tag", "--to=lemmas", "--only=NOUN", stdin="Mice ate. Go! Men slept.")
        == "mouse\n\nman\n"
    )
    columns = "--text-column=text", "--text-column=more"
    lines = output("tag", "--to=lemmas", "--only=NOUN,ADJ", *columns, stdin=SURVEY + "4,,\n").split(
        "\n"
    )
    assert [line.lower().split()[:2] for line in lines[:2]] == [["old", "dog"], ["cat"]]
    assert [bool(line) for line in lines[2:-1]] == [False, False, True, False, False, False]


def test_only_keeps_the_numbers_of_sentences_and_words():
    rows = output("tag", "--to=csv", "--only=NOUN", stdin="Go! The mice ate. Go! Men slept. Go!")
    assert rows.split("\n")[1:] == ["<stdin>,2,2,mice,NOUN", "<stdin>,4,1,Men,NOUN", ""]
    assert output("tag", "--to=csv", "--only=NOUN", stdin="Go!").count("\n") == 1


def test_counts_are_those_of_the_rows_whatever_the_jobs():
    files = long_text(), write("other", 'The "cat" =SUM(1) -5. The end.')
    written = output("tag", *files, "--to=counts", "--jobs=2")
    header, *rows = csv.reader(io.StringIO(written), delimiter="\t")
    words = list(csv.DictReader(io.StringIO(output("tag", *files, "--to=csv", "--jobs=1"))))
    uses = Counter((row["word"], row["tag"]) for row in words)
    texts = Counter(key for key, _ in {((row["word"], row["tag"]), row["file"]) for row in words})
    assert header == ["word", "tag", "count", "texts"] and rows[0][2:] == ["12002", "2"]
    assert {(word, tag): (int(n), int(m)) for word, tag, n, m in rows} == {
        key: (uses[key], texts[key]) for key in uses
    }
    assert not any(row[0].startswith(tuple("=-+@")) for row in rows)


def test_counts_of_lemmas_in_a_table():
    lines = output(
        "tag", "--to=counts", "--also=lemma", stdin="text,id\nA cat. Two cats.,1\nMy cat,2\n"
    )
    assert lines.split("\n")[:2] == ["lemma\ttag\tcount\ttexts", "cat\tNOUN\t3\t2"]


@pytest.mark.parametrize("to", ["tei", "vrt", "html", "counts"])
def test_a_folder_gets_outputs_named_for_their_format_and_can_be_run_again(to):
    write("in/a.txt", "Go home."), write("in/empty.txt", ""), write("in/b.csv", SURVEY)
    for _ in range(2):
        output("tag", "in", "--to", to, "--also=all", "-o", "in/out/")
    suffix = {"tei": "xml", "counts": "tsv"}.get(to, to)
    assert sorted(path.name for path in Path("in/out").iterdir()) == [
        f"{name}.{suffix}" for name in ("a.txt", "b.csv", "empty.txt")
    ]


def test_a_suffix_names_the_option_that_it_does_not_stand_for():
    assert "--to html" in run("tag", "-o", "page.html", stdin="Go").stderr
    assert Path("page.html").read_text() == "Go/VERB\n"


def at_a_terminal(*options, **variables):
    ours, theirs = pty.openpty()
    environment = {
        "PATH": os.environ["PATH"],
        "PYTHONPATH": os.environ.get("PYTHONPATH", ""),
        **variables,
    }
    command = [*HMMTAG, "-q", "tag", *options]
    subprocess.run(command, input=b"Go \x1b[5m", stdout=theirs, env=environment, check=True)
    return os.read(ours, 1000).decode()


def test_tags_are_coloured_at_a_terminal_and_text_is_not_obeyed():
    shown = at_a_terminal()
    assert "Go/\x1b[31mVERB\x1b[0m" in shown and "\\x1b/" in shown
    assert "\x1b" not in at_a_terminal(NO_COLOR="1") + at_a_terminal("--color=never")
    assert (
        output("tag", "--color=always", "--to=vertical", stdin="Go")
        == "Go\t\x1b[31mVERB\x1b[0m\n\n"
    )


@pytest.mark.parametrize(("to", "answer"), [("slash", "\n"), ("jsonl", '{"words": []')])
def test_a_waiting_program_gets_an_answer_to_an_empty_line(to, answer):
    command = [*HMMTAG, "tag", "-q", "--format=lines", "--to", to]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as tagger:
        for line in "", "Go", "", " ", "Go":
            print(line, file=tagger.stdin, flush=True)
            reply = tagger.stdout.readline()
            assert "VERB" in reply if line.strip() else reply.startswith(answer)
        assert tagger.communicate()[0] == ""


def test_piped_prose_needs_no_note():
    assert not run("tag", "-m", "en", stdin="Go home.").stderr
