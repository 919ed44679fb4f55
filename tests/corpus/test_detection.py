"""Nothing vanishes, what was assumed is said, and where `tag` is in doubt it is prose."""

import csv
import io
import json
import random
import tarfile
import zipfile

import pytest
from support import TRAIN, error, output, records, run, tagged, write

import hmmtag
from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.input import source
from hmmtag.corpus.reader import Reader
from hmmtag.pipeline.batching import batches_of

CORPUS = list(hmmtag.read_corpus(TRAIN))
WORDS = [
    "the", "dog", "ran", "home", "we", "saw", "a", "sea", "and/or", "it", "I", "12", "New", "York",
    "AC/DC", "x_y", "No.", "well-fed", "IN", "TO", "yes",
]  # fmt: skip


def untagged(path, english, **options):
    reading = ReadOptions(tagged=False, model_tags=frozenset(english.tags), **options)
    return Batch.joined(
        list(batches_of(Reader([path], reading).blocks(), english._loaded.segmenter))
    )


def generated(draw):
    """A file's text, and the part of it that must reach the output."""
    case = draw.choice([str, str, str.upper, str.title])
    size = draw.choice([None, 2, 3, 4])

    def sentence():
        words = draw.choices(WORDS, k=size or draw.randint(2, 12))
        return case(" ".join(words)) + draw.choice(["", ".", "?", ", too"])

    texts = [sentence() for _ in range(draw.choice([1, 2, 5, 40]))]
    if draw.random() < 0.25:
        table = io.StringIO()
        rows = [("id", "text", "label"), *((n, text, "pos") for n, text in enumerate(texts))]
        csv.writer(table, delimiter=draw.choice(",;\t")).writerows(rows)
        return table.getvalue(), "".join(texts)
    lead = draw.choice(["", "- ", "{n}. ", "{n}\t", "{who}:\t", "{who}: ", "{who}\t", "{n},", "\t"])
    lines = (
        lead.format(n=n, who=draw.choice(["HOST", "Ann"])) + text for n, text in enumerate(texts, 1)
    )
    text = draw.choice(["\n", "\n\n", " "]).join(lines)
    return text, text


@pytest.mark.parametrize("seed", range(8))
def test_every_word_reaches_the_output(seed, english):
    draw = random.Random(seed)
    for _ in range(60):
        text, expected = generated(draw)
        words = untagged(write("input", text), english).words.tolist()
        assert "".join("".join(words).split()) == "".join(expected.split()), text


def columns(template, sentences=CORPUS, gap="\n"):
    return "".join(
        "".join(
            template.format(n=n, s=s, w=w, t=t, l=w.lower()[:4]) + "\n"
            for n, (w, t) in enumerate(one, 1)
        )
        + gap
        for s, one in enumerate(sentences, 1)
    )


@pytest.mark.parametrize("gap", ["\n", ""])
@pytest.mark.parametrize(
    "template",
    [
        "{t}\t{w}",
        "{w}\t{l}\t{t}",
        "{l}\t{w}\t{t}",
        "{l}\t{t}\t{w}\tO".replace("{l}", "_"),
        "{n}\t{w}\t{l}\t{t}\tO\t{n}",
        "{s}\t{t}\t{w}",
        "s{s}-{n} {w} {t}",
        "{w}_{t}",
    ],
)
@pytest.mark.parametrize("rename", [str, lambda tag: tag[::-1].lower()])
def test_columns_are_chosen_by_evidence(template, gap, rename):
    corpus = [[(word, rename(tag)) for word, tag in one] for one in CORPUS]
    assert list(hmmtag.read_corpus(write("corpus", columns(template, corpus, gap)))) == corpus


def test_the_note_says_what_was_assumed_and_left_out():
    write("corpus", "<s>\nid\tTag\tWord\tPOS\n1\tO\tGo\tVB\n</s>\n".removeprefix("<s>\n"))
    notes = run("convert", "corpus").stderr
    assert "words in column 'Word' and the tags in column 'POS'" in notes
    assert "not read: 2" in notes and "lines of markup: 1" in notes
    assert output("convert", "corpus", "--column", "TAG", "--to=slash") == "Go/O\n"
    assert "no column 'ner' among 'id'" in error("convert", "corpus", "--column", "ner", code=2)
    assert "as prose" in run("tag", write("a", "It rained.")).stderr


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("".join(f"w{n % 5}/T{n} " * 2 + "\n" for n in range(30)), "30 tags for 5 distinct words"),
        ("a\tX\n\nb\tY\n\n" * 10, "one word long"),
        ("a/X b/Y " * 1500, "3,000 words"),
    ],
)
def test_an_implausible_reading_is_warned_of(content, warning):
    assert warning in run("train", write("corpus", content)).stderr
    assert "warning" not in run("train", TRAIN).stderr


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        ("a/X b/Y\n", "c/X d\n"),
        ("a\tX\nb\tY\n\n", "c\tX\nd\n\n"),
        ("1\ta\t_\tX" + "\t_" * 6 + "\n2\tb\t_\tY" + "\t_" * 6 + "\n\n", "1\tc\n\n"),
        ('{"words": ["a", "b"], "tags": ["X", "Y"]}\n', "{oops\n"),
        ("(S (X a)\n  (Y b))\n", "(S (X c)\n"),
        ("====\n[ a/X ] b/Y\n", "====\nc/X d\n"),
    ],
)
def test_skip_bad(good, bad):
    write("corpus", good * 3 + bad + good * 3)
    assert "--skip-bad" in error("train", "corpus")
    assert list(hmmtag.read_corpus("corpus", skip_bad=True)) == tagged("a/X b/Y") * 6
    for command in ["train"], ["tag", "--jobs=2", "--keep-tags"]:
        notes = run(*command, "corpus", "--skip-bad").stderr
        if "tag" not in command or "\tX\n" not in good:  # to `tag`, a word alone is no fault
            assert "skipped corpus:" in notes and "could not be read: 1" in notes


TEXTS = ['He said "no", twice.', "It rained.\nWe left.", "", "Fine; thanks"]


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_table_of_texts(separator, encoding, english, monkeypatch):
    table = io.StringIO()
    rows = [
        ["My reviews"],
        [],
        ["Review", "Doc ID"],
        *([text, f"d{n}"] for n, text in enumerate(TEXTS * 9)),
    ]
    csv.writer(table, delimiter=separator).writerows(rows)
    path = write("table", table.getvalue().encode(encoding))
    found = records("tag", path, "--to=jsonl")
    assert [(one["row"], one["id"]) for one in found[:5]] == [
        (1, "d0"),
        (2, "d1"),
        (2, "d1"),
        (4, "d3"),
        (5, "d4"),
    ]
    for one in found:
        assert [(TEXTS * 9)[one["row"] - 1][a:b] for a, b in one["spans"]] == one["words"]

    whole = untagged(path, english)
    monkeypatch.setattr(source, "CHUNK_BYTES", 22)
    monkeypatch.setattr("hmmtag.corpus.reader.SAMPLE", 150)
    assert untagged(path, english).documents == whole.documents


def test_text_column():
    assert (
        output("tag", "--text-column=2", stdin="7\tShe smiled\n8\tGo\n")
        == "She/PRON smiled/VERB\nGo/VERB\n"
    )
    table = json.dumps([{"n": 1, "Said": "Go"}, {"n": 2, "Said": None}], indent=1)
    done = run("tag", "--text-column=said", "--to=csv", stdin=table)
    assert done.stdout == "file,sentence,position,word,tag,row\n<stdin>,1,1,Go,VERB,1\n"
    assert "rows with no text: 1" in done.stderr
    assert "# newdoc id = <stdin>#a7\n" in output(
        "tag", "--to=conllu", stdin="id,text\na7,Go home\n"
    )
    assert "no table with a column 'body'" in error("tag", "--text-column=body", stdin="a,b\n1,2\n")
    assert ":3: this row has 3 columns" in error(
        "tag", stdin="id,text\n1,Go home\n2,Yes, go\n3,It is\n"
    )


def test_untagged_tokens_with_no_blank_lines_are_split_into_sentences(english, monkeypatch):
    sentences = ['" Go ! "', "She left .", '" No . "', "( Why ? ! )", "It is"]
    path = write("tokens", "\n".join(" ".join(sentences[:-1] * 30 + sentences[-1:]).split()))
    for size in 1 << 20, 13:
        monkeypatch.setattr(source, "CHUNK_BYTES", size)
        monkeypatch.setattr("hmmtag.corpus.reader.SAMPLE", 150)
        batch = untagged(path, english)
        assert (
            list(map(" ".join, batch.by_sentence(batch.words.tolist())))
            == sentences[:-1] * 30 + sentences[-1:]
        )


def test_utf_8_under_a_code_page():
    done = run("convert", "--encoding=cp1252", stdin="café/NOUN au/ADP lait/NOUN")
    assert done.stdout.startswith("café/") and "as UTF-8" in done.stderr


def test_old_documents_and_archives_are_refused_by_name():
    with zipfile.ZipFile("a.zip", "w") as archive:
        archive.writestr("a", "text")
    write("a.doc", b"\xd0\xcf\x11\xe0" + bytes(99))
    write("a.rtf", "{\\rtf1 text}")
    with tarfile.open("a.tgz", "w:gz") as archive:
        archive.add(write("a.pdf", "%PDF-1.4\n"))
    for name, kind in {"doc": "Excel", "rtf": "RTF", "zip": "zip", "tgz": "tar"}.items():
        assert f"{kind} file" in error("tag", f"a.{name}")


def test_text_in_another_language_is_warned_of():
    french = "Le vieux pêcheur répare ses filets devant la maison, "
    french += "tandis que les enfants jouent sur la plage."
    assert "-m" in run("tag", "-m", "en", stdin=french).stderr.partition("unknown")[2]
    gold = " ".join(f"{word}/NOUN" for word in french.split())
    assert "unknown to the model" in run("eval", write("gold", gold)).stderr
    assert "unknown" not in run("tag", "-m", "en", TRAIN).stderr
