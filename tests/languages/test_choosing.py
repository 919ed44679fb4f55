"""Finding a bundled model: by a language's name, by the input, and from a warning."""

import os
import subprocess
import threading

import pytest
from support import HMMTAG, TEST, error, output, run, write

import hmmtag
from hmmtag.languages import bundled_name
from hmmtag.pipeline.language_id import identify
from scripts.measuring import everyday

GERMAN = "Der Zug nach Hamburg fährt heute leider von einem anderen Gleis ab.\n"
FINNISH = (
    "Tänään satoi koko päivän, joten jäimme kotiin lukemaan kirjoja. "
    "Huomenna lähdemme junalla pohjoiseen tapaamaan vanhoja ystäviämme.\n"
)


@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("German", "de"), ("DE", "de"), ("deutsch", "de"), ("pt-BR", "pt"), ("pt_br", "pt"),
        ("no", "nb"), ("nb-NO", "nb"), ("zh-Hant-TW", "zh"), ("es-419", "es"), ("English", "en"),
        ("EN-PENN", "en-penn"), ("de_gsd", None), ("en-v2", None), ("nn", None), ("", None),
    ],
)  # fmt: skip
def test_names(name, model):
    assert bundled_name(name) == model


def test_a_language_is_named_in_a_note_and_a_model_file_comes_first(models):
    done = run("tag", "-m", "German", stdin=GERMAN)
    assert "bundled German model, de" in done.stderr and "Zug/NOUN" in done.stdout
    for name in ("German", "auto"):
        write(name, models["baseline"].read_bytes())
        own = output("tag", "-m", models["baseline"], stdin=GERMAN)
        assert output("tag", "-m", name, stdin=GERMAN) == own != done.stdout


@pytest.mark.parametrize("name", ["Finnish", "fi", "fi-FI"])
def test_a_language_with_no_model_gets_the_commands_that_train_one(name):
    line = error("tag", "-m", name, stdin=FINNISH)
    assert "git clone https://github.com/UniversalDependencies/UD_Finnish-TDT" in line
    assert "hmmtag train UD_Finnish-TDT --also all -o fi.hmmtag" in line
    with pytest.raises(hmmtag.ModelError, match="UD_Finnish-TDT"):
        hmmtag.load(name)


@pytest.mark.parametrize("command", ["tag", "score", "explain", "convert"])
def test_auto_reads_a_pipe_once(command):
    done = run(command, "-m", "auto", stdin=GERMAN)
    assert "bundled German model, de" in done.stderr
    assert done.stdout == output(command, "-m", "de", stdin=GERMAN) != ""


def test_auto_loses_nothing_of_a_long_pipe():
    text = (GERMAN + "\n") * 40_000
    assert output("tag", "-m", "auto", stdin=text).count("Hamburg/") == 40_000


def test_auto_reads_a_named_pipe():
    os.mkfifo("pipe")
    threading.Thread(target=write, args=("pipe", GERMAN), daemon=True).start()
    assert output("tag", "-m", "auto", "pipe") == output("tag", "-m", "de", stdin=GERMAN)


def test_auto_answers_before_a_slow_pipe_ends():
    command = [*HMMTAG, "tag", "-q", "-m", "auto", "--format=lines"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(GERMAN.encode())
        process.stdin.flush()
        assert b"Zug/NOUN" in process.stdout.readline()
        process.stdin.close()


def test_auto_judges_the_words_and_not_the_markup():
    page = "<html><style>body { color: red; margin: auto }</style><p>Dove abiti adesso?</p></html>"
    assert "Italian" in run("tag", "-m", "auto", write("page.html", page)).stderr
    assert "English model" in run("eval", "-m", "auto", TEST).stderr


def test_auto_says_when_it_cannot_choose():
    assert "no bundled model fits" in error("tag", "-m", "auto", stdin=FINNISH)
    assert "here there is none" in error("sample", "-m", "auto")
    assert "No such file" in error("tag", "-m", "auto", "absent.txt")
    assert "no words show a language" in run("tag", "-m", "auto", stdin="12 + 3").stderr


def test_nine_in_ten_lone_sentences_are_identified():
    outcomes = [
        identify([text]).model == path.stem
        for path in everyday.FOLDER.glob("*.tsv")
        for text, _ in everyday.lines_of(path.stem)
    ]
    assert len(outcomes) > 400 and sum(outcomes) >= 0.9 * len(outcomes)


@pytest.mark.parametrize(
    ("model", "text", "better"),
    [
        ("en", GERMAN, "de"),
        ("en-penn", "Où est la gare ?", "fr"),
        ("de", "I have never been there before.", "en"),
        ("es", "Você já comprou os ingressos para amanhã?", "pt"),
        ("en", "今日は雨が降っています。", "ja"),
        ("zh", "Мы завтра поедем на дачу.", "ru"),
    ],
)
def test_one_sentence_in_another_language_gets_that_model_named(model, text, better):
    assert run("tag", "-m", model, stdin=text).stderr.rstrip().endswith(f"try -m {better}")


@pytest.mark.parametrize(
    "text", ["Zbigniew Kowalczyk met Jukka Hämäläinen.", "All mimsy were the borogoves."]
)
def test_strange_words_alone_bring_no_warning(text):
    assert "warning" not in run("tag", "-m", "en", stdin=text).stderr
