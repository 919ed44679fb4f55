"""`search` and `count`, as users run them."""

import csv
import io
import os
from collections import Counter

import pytest
from support import TEST, batch_of, error, long_text, output, records, run, tagged, write

import hmmtag
from hmmtag.corpus.query.keyness import log_likelihood, log_ratio
from hmmtag.corpus.query.patterns import parsed
from hmmtag.corpus.query.question import Question
from hmmtag.corpus.writers.base import Target, WriteOptions
from hmmtag.corpus.writers.concordance import ConcordanceWriter
from hmmtag.writing_systems import width

SURVEY = (
    "id,Age,text\n1,30,The old dog barked. The old dog slept.\n2,4,=A cat slept.\n3,30,\n"
    "4,30,I don't like (old) cats.\n"
)


def table(*arguments, **options):
    return list(csv.DictReader(io.StringIO(output("count", *arguments, **options)), delimiter="\t"))


def test_a_match_has_its_contexts_as_they_were_written():
    survey = write("s.csv", SURVEY)
    found = records("search", "old", survey, "--to=jsonl", "--context=3", "--keep-columns=age")
    assert [(one["doc"], one["sentence"]) for one in found] == [("1", 1), ("1", 2), ("4", 1)]
    assert found[2] == {
        "file": "s.csv", "doc": "4", "sentence": 1, "left": "don't like (", "match": "old",
        "right": ") cats.", "tags": "ADJ", "lemmas": "old", "Age": "30",
    }  # fmt: skip
    (whole,) = records("search", "don't like", survey, "--to=jsonl")
    assert (whole["match"], whole["lemmas"]) == ("don't like", "do not like")
    assert records("search", "PART", survey, "--to=jsonl")[0]["match"] == "don't"
    output("search", "cat", survey, "-o", "out.csv")
    assert ",'=A,cat," in survey.with_name("out.csv").read_text(encoding="utf-8")


def test_lines_are_aligned_sorted_and_limited():
    text = "A big dog ran. Some small dogs ate. The dog bit."
    assert output("search", "dog", stdin=text).splitlines() == [
        "     A big  dog  ran.",
        "Some small  dogs  ate.",
        "       The  dog  bit.",
    ]
    assert output("search", "dog", "--sort=right", "--limit=1", stdin=text).endswith("ate.\n")
    assert output("search", "dog", "--sort=left", stdin=text).split()[-1] == "bit."
    assert output("search", "dog", "--limit=2", stdin=text).count("\n") == 2
    done = run("search", "zebra", stdin=text)
    assert not done.stdout and "nothing matches" in done.stderr


@pytest.mark.parametrize("columns", [10, 40, 61])
def test_lines_fit_a_terminal_in_any_script(columns):
    text = "これ/X " * 9 + "猫/NOUN " + "です/X " * 9 + "\na/X 猫/NOUN b/X\n"
    batch = batch_of(tagged(text))
    question = Question(parsed("NOUN"), context=7, columns=columns)
    writing = WriteOptions("kwic", question=question)
    writer = ConcordanceWriter(writing, Target())
    lines = writer.add(writer.piece(batch, writing)).decode().splitlines()
    assert max(map(width, lines)) <= columns
    assert len({width(line.partition("猫")[0]) for line in lines}) == 1 < len(lines)


@pytest.mark.skipif(os.name != "posix", reason="it needs a terminal")
def test_a_terminal_gets_colour_and_no_escapes_of_the_texts():
    import pty
    import subprocess

    from support import HMMTAG

    reader, terminal = pty.openpty()
    command = [*HMMTAG, "search", "-q", "dog", write("a.txt", "A \x1b[2J dog.")]
    subprocess.run(command, stdout=terminal, env=os.environ | {"TERM": "xterm", "NO_COLOR": ""})
    shown = os.read(reader, 1000).decode()
    assert "\x1b[31mdog\x1b[0m" in shown and "\x1b[2J" not in shown


def test_a_tagged_corpus_is_counted_as_it_stands():
    tags = Counter(tag for sentence in hmmtag.read_corpus(TEST) for _, tag in sentence)
    assert {row["tag"]: int(row["count"]) for row in table(TEST, "--of=tag")} == tags
    corpus = write("c.txt", "The/X dog/X ran/VERB\nThe/X cat/X sat/VERB\n")
    done = run("count", corpus, "--top=1")
    assert done.stdout == "word\ttag\tcount\tper_million\ttexts\nThe\tX\t2\t333333.33\t1\n"
    assert "model" not in done.stderr
    assert table(corpus, "--retag")[0]["tag"] == "DET"
    assert "hmmtag count" in run("tag", corpus, "--to=counts").stderr
    assert "--retag" in error("search", '[lemma="run"]', corpus)


def test_a_corpus_in_another_tag_set_answers_to_its_tags():
    corpus = write("c.txt", "The/DT big/JJ dogs/NNS ran/VBD\nIt/PRP sat/VBD\n")
    for pattern in "JJ NNS", "NP", '[xpos="JJ"] []':
        assert records("search", pattern, corpus, "--to=jsonl")[0]["match"] == "big dogs"
    output("convert", corpus, "-o", "c.conllu")
    assert table("c.conllu", "--only=VBD", "--of=xpos")[0]["count"] == "2"
    assert "--retag" in error("search", "ADJ", corpus, code=2)


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [
        (["search", "ADJJ"], "the nearest is ADJ"),
        (["search", "VBN"], '[xpos="VBN"]'),
        (["count", "--only=NOUNS"], "the nearest is 'NOUN'"),
        (["count", "--keywords"], "--by"),
        (["count", "--by=age"], "'folder'"),
        (["count", "--languages=de"], "-m mixed"),
    ],
)
def test_a_slip_is_an_error(arguments, fault):
    assert fault in error(*arguments, stdin="The dog ran.", code=2)


def test_groups_have_their_own_rates():
    rows = table(write("s.csv", SURVEY), "--by=age", "--pattern=NP", "--min-count=1")
    assert list(rows[0]) == ["Age", "lemma", "tag", "count", "per_million", "texts"]
    assert [row["Age"] for row in rows] == sorted((row["Age"] for row in rows), key=int)
    dog = next(row for row in rows if row["lemma"] == "old dog")
    assert list(dog.values()) == ["30", "old dog", "ADJ NOUN", "2", f"{2e6 / 19:.2f}", "1"]
    stops = write("stop.txt", "DOG\r\nSlept\n")
    rows = table("s.csv", "--except=DET,PUNCT,SYM", "--stop-words", stops, "--min-count=2")
    assert [row["lemma"] for row in rows] == ["old", "cat"]


def test_log_likelihood_is_that_of_a_published_example():
    """Brezina, Statistics in Corpus Linguistics (2018), section 3.4: "war" in AmE06 and BE06."""
    assert log_likelihood(620, 267, 1_017_879, 1_007_532) == pytest.approx(140.87, abs=0.005)
    assert log_ratio(8, 0, 1000, 2000) == 5


@pytest.mark.heavy
def test_keywords_agree_with_scipy():
    from scipy import stats

    write("in/a/1.txt", "x/A x/A x/A y/A z/A\n")
    write("in/b/1.txt", "x/A y/A y/A y/A y/A z/A z/A\n")
    rows = table("in", "--by=folder", "--keywords", "--format=slash")
    assert [(row["folder"], row["word"]) for row in rows] == [("a", "x"), ("b", "y"), ("b", "z")]
    expected = stats.power_divergence([3, 1], [4 * 5 / 12, 4 * 7 / 12], lambda_="log-likelihood")
    assert float(rows[0]["log_likelihood"]) == pytest.approx(expected.statistic, abs=1e-4)


def test_answers_are_the_same_on_several_processes():
    text = long_text()
    for question in ["count", "--pattern=DET []"], ["search", "back", "--to=csv"]:
        alone = output(*question, text, "--jobs=1")
        assert alone == output(*question, text, "--jobs=2") and alone.count("\n") > 12_000
    assert alone.splitlines()[-1].split(",")[2] == "12000"


def test_lemma_lines_for_a_topic_model():
    options = "--to=lemmas", "--only=NOUN", "--keep-columns=age"
    assert output("tag", write("s.csv", SURVEY), *options) == "30\tdog dog\n4\tcat\n30\t\n30\tcat\n"
    assert output("tag", "s.csv", *options, "--where=age=4") == "4\tcat\n"
    write("in/a.txt", "Two dogs ran.\n\nThe cats sat.")
    write("in/b.txt", "It is.")
    options = "--to=lemmas", "--per=text", "--except=PUNCT", "--keep-columns=doc"
    assert output("tag", "in", *options) == "a.txt\ttwo dog run the cat sit\nb.txt\tit be\n"


def test_the_user_may_say_the_languages(models):
    rows = "lang,text\nCatalan,El gos menja pa.\nde,Gift\n,Il pleut beaucoup ici.\nro,The dog\n"

    def languages(*options):
        found = records("tag", "-m", "mixed", write("s.csv", rows), "--to=jsonl", *options)
        return [one["language"] for one in found]

    assert set(languages("--languages=German,fr")) == {"de", "fr"}
    own = f"--languages=ro={models['hmm']}"
    assert languages("--language-column=lang", own, "--jobs=2") == [None, "de", "fr", "ro"]
    assert "--language-column" in error("tag", "-m", "mixed", own, stdin="a", code=2)
    assert "'lang'" in error("tag", "-m", "mixed", "s.csv", "--language-column=x", code=2)


def test_a_table_has_a_row_for_each_word_or_match(english):
    texts = [["dogs", "bark"], None, "Hi. Big cats sat."]
    words = hmmtag.table(texts, english, also="lemma")
    assert list(words) == ["text", "sentence", "word", "tag", "lemma", "start", "end"]
    rows = list(zip(*words.values(), strict=True))
    assert rows[0] == (0, 0, "dogs", "NOUN", "dog", None, None)
    assert rows[5] == (2, 1, "cats", "NOUN", "cat", 8, 12)
    texts = ["We saw a big red house there.", "Elle a acheté une voiture rouge hier."]
    phrases = hmmtag.table(texts, "mixed", pattern="NP")
    assert phrases["word"] == ["big red house", "voiture rouge"]
    assert (phrases["language"], phrases["start"][0], phrases["end"][0]) == (["en", "fr"], 9, 22)
    assert hmmtag.table([], english)["word"] == []
    assert english.lemmatize("We ran. It's so.") == ["we", "run", ".", "it", "be", "so", "."]
