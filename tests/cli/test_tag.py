import math
import subprocess
from pathlib import Path

import pytest
from support import HMMTAG, METHODS, PROSE, TEST, TRAIN, error, output, records, run, write

import hmmtag
from hmmtag.cli import COMMANDS

SENTENCE = "She promised to back the bill."
TAGGED = "She/PRON promised/VERB to/PART back/VERB the/DET bill/NOUN ./PUNCT\n"


def test_english_needs_no_training():
    done = run("tag", stdin=SENTENCE)
    assert done.stdout == TAGGED and "bundled English" in done.stderr
    assert run("tag", "-q", stdin=SENTENCE).stderr == run("-q", "tag", stdin=SENTENCE).stderr == ""
    assert output("tag", "-m", "en-penn", stdin="She smiled.") == "She/PRP smiled/VBD ./.\n"
    assert output("tag", stdin="") == output("tag", stdin="\n \n") == ""


def test_which_model_is_used():
    output("train", "-", stdin="a/ONE b/ONE")
    done = run("tag", stdin="a")
    assert done.stdout == "a/ONE\n" and "./model.hmmtag, trained on 2 words" in done.stderr
    assert "-m en" in done.stderr
    done = run("tag", stdin="a", env={"HMMTAG_MODEL": "en-penn"})
    assert "ONE" not in done.stdout and "HMMTAG_MODEL" in done.stderr


def test_output_formats():
    assert output("tag", "--to", "vertical", stdin="She smiled") == "She\tPRON\nsmiled\tVERB\n\n"
    assert output("tag", stdin="She\nsmiled\n") == "She\tPRON\nsmiled\tVERB\n\n"
    assert records("tag", "--to", "jsonl", stdin="She zorbled") == [
        {
            "words": ["She", "zorbled"],
            "tags": ["PRON", "VERB"],
            "known": [True, False],
            "spans": [[0, 3], [4, 11]],
        }
    ]
    assert output("tag", "--to", "conllu", "--dummy-tree", stdin="Go!") == (
        "# newdoc id = <stdin>\n# newpar\n"
        "# sent_id = 1\n# text = Go!\n1\tGo\t_\tVERB\t_\t_\t0\troot\t_\tSpaceAfter=No\n"
        "2\t!\t_\tPUNCT\t_\t_\t1\tdep\t_\t_\n\n"
    )


@pytest.mark.parametrize("method", METHODS)
def test_probabilities_and_nbest_leave_the_tags_alone(method, models):
    plain = records("tag", "-m", models[method], TEST, "--to=jsonl")
    rich = records("tag", "-m", models[method], TEST, "--to=jsonl", "--probs", "--nbest", 4)
    for one, other in zip(plain, rich, strict=True):
        assert one["tags"] == other["tags"] == other["nbest"][0]["tags"]
        assert all(sum(probs.values()) == pytest.approx(1) for probs in other["probs"])
        scores = [path["log_prob"] for path in other["nbest"]]
        assert scores == sorted(scores, reverse=True) and sum(map(math.exp, scores)) <= 1 + 1e-9
        assert method in ("tnt", "baseline") or len({tuple(p["tags"]) for p in other["nbest"]}) == 4


def test_posterior_decoding_picks_each_likeliest_tag():
    for record in records("tag", PROSE, "--to=jsonl", "--probs", "--decode=posterior"):
        assert record["tags"] == [max(probs, key=probs.get) for probs in record["probs"]]


@pytest.mark.parametrize("method", METHODS)
def test_lexicon_and_kept_tags(method, models):
    write("lexicon", "the\tVERB\nzorb\tADJ ADV\nzorb\tNUM\n")
    command = ("tag", "-m", models[method], "--to=jsonl", "--probs", "--exact")
    (record,) = records(*command, "--lexicon", "lexicon", stdin="the zorb sells fish")
    assert record["tags"][0] == "VERB" and set(record["probs"][1]) == {"ADJ", "ADV", "NUM"}
    (record,) = records(*command, "--keep-tags", "--nbest=2", stdin="the/INTJ fish/_ swim/MINE")
    assert record["tags"][::2] == record["nbest"][-1]["tags"][::2] == ["INTJ", "MINE"]
    assert record["probs"][0] == {"INTJ": 1}


def test_kept_tags_inform_their_neighbours():
    assert output("tag", "--keep-tags", stdin="to/PART market/_") == "to/PART market/VERB\n"
    assert output("tag", "--keep-tags", stdin="to/ADP market/_") == "to/ADP market/NOUN\n"
    assert output("tag", stdin="She/X smiled/X") == "She/PRON smiled/VERB\n"


def test_text_in_place_of_a_file_suggests_a_pipe():
    assert "echo 'She likes tea.' | hmmtag tag" in error("tag", "She likes tea.")


def test_an_impossible_sentence_is_reported_and_the_rest_are_tagged():
    output("train", "-", "--smoothing", "none", stdin="a/A b/B")
    done = run("tag", "-q", "--format=tokens", stdin="a b\na a b\na b\n", code=1)
    assert done.stdout == "a/A b/B\na/_ a/_ b/_\na/A b/B\n"
    assert "<stdin>:2:" in done.stderr and "word 2 'a'" in done.stderr
    assert "at the end" in error("tag", stdin="a")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("\n\n", "empty"),
        ("1\ta\t_\t_\t_\t_\t_\t_\t_\t_\n", "no tagged words in column upos"),
    ],
)
def test_a_corpus_with_nothing_to_learn(content, message):
    write("corpus", content)
    assert message in error("train", "corpus") and message in error("eval", "corpus")
    assert not Path("model.hmmtag").exists()


@pytest.mark.parametrize(
    "arguments",
    [
        ["train"],
        ["nonsense"],
        ["tag", "--bogus"],
        ["tag", "--exact", "--beam=3"],
        ["tag", "--beam=nan"],
        ["tag", "--dummy-tree"],
        ["tag", "--column=0"],
        ["tag", "--encoding=none"],
        ["tag", "--jobs=0"],
        ["train", TRAIN, "--method=crf", "--ngram=2"],
        ["train", TRAIN, "--method=baseline", "--no-lexicalize"],
        ["train", TRAIN, "--dev", TEST],
        ["train", TRAIN, "--k=1"],
        ["reestimate", PROSE, "-m", "en", "--states=2"],
    ],
)
def test_bad_usage_is_one_line_and_exit_2(arguments):
    assert error(*arguments, code=2, stdin="a b")


def test_a_failed_run_leaves_the_old_output():
    write("out", "old")
    assert "absent" in error("tag", TRAIN, "absent", "-o", "out")
    assert Path("out").read_text() == "old" and list(Path().iterdir()) == [Path("out")]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_failed_write_is_an_error():
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run(
            [*HMMTAG, "tag", "-q", TRAIN], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert done.returncode == 1 and done.stderr.count("\n") == 1 and "No space" in done.stderr


def test_non_ascii_text_in_the_c_locale():
    env = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    output("train", write("café.txt", "çay/İSİM güzel/SIFAT"), env=env)
    assert output("tag", stdin="çay güzel", env=env) == "çay/İSİM güzel/SIFAT\n"
    assert "İSİM" in output("eval", "café.txt", "--per-tag", env=env)
    assert "çay: known" in output("inspect", "model.hmmtag", "--word", "çay", env=env)


@pytest.mark.parametrize("flags", [[], ["--jobs", "2"]])
def test_a_closed_pipe_ends_quietly(flags):
    write("text", "Time flies .\n" * 300_000)
    command = [*HMMTAG, "tag", "-q", "--format=tokens", "text", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"Time/")
        process.stdout.close()
        assert process.wait(60) == 0 and process.stderr.read() == b""


def test_help_and_version():
    assert output("--version") == f"hmmtag {hmmtag.__version__}\n"
    for command in [*COMMANDS, "eval"]:
        assert "hmmtag" in output(command, "--help").partition("Example:")[2]


def test_shell_completion():
    env = {"_HMMTAG_COMPLETE": "bash_complete", "COMP_WORDS": "hmmtag tag --nb", "COMP_CWORD": "2"}
    assert "--nbest" in output(env=env)
