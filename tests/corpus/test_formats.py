import bz2
import gzip
import json
import lzma
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import CASES, PROSE, TRAIN, batch_of, error, output, records, run, tagged, write

import hmmtag
from hmmtag.corpus import reader
from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.builder import sentences_of
from hmmtag.corpus.formats.registry import NAMED
from hmmtag.corpus.input import source
from hmmtag.corpus.writers.base import Target, WriteOptions
from hmmtag.corpus.writers.converter import Converter
from hmmtag.corpus.writers.registry import WRITABLE, writer_for
from hmmtag.pipeline.batching import batches_of

EXPECTED = json.loads((CASES / "expected.json").read_text())
SENTENCES = tagged('Cafés/NOUN ,/PUNCT "/PUNCT close/VERB ./.\nGo/VERB ;/PUNCT 12/NUM ./.')


def read(content, **options):
    return list(hmmtag.read_corpus(write("corpus", content), **options))


def sentences_in(path, reading):
    batches = batches_of(reader.Reader([path], reading).blocks())
    return [sentence for batch in batches for sentence in sentences_of(batch)]


def rows(template, sentences=SENTENCES, gap=""):
    lines = (
        [*(template.format(n=n, s=s, w=w, t=t) for n, (w, t) in enumerate(one, 1)), gap]
        for s, one in enumerate(sentences, 1)
    )
    return "".join(f"{line}\n" for sentence in lines for line in sentence if line is not None)


def lines(token, around="{}"):
    return "".join(around.format(" ".join(token.format(*p) for p in s)) + "\n" for s in SENTENCES)


SAMPLES = {
    "conllu": "# sent_id = 1\n" + rows("{n}\t{w}\t_\t{t}\t_\t_\t_\t_\t_\t_"),
    "slash": lines("{}/{}"),
    "stanford": lines("{}_{}"),
    "penn": "======\n" + rows("[ {w}/{t} ]"),
    "trees": lines("({1} {0})", "( (S\n  {}))"),
    "tabs": rows("{w}\t{t}"),
    "spaces": rows("{w}  {t}"),
    "numbered": rows("{n}\t{w}\t{t}\t-"),
    "jsonl": "".join(json.dumps(dict(zip(["words", "tags"], zip(*s)))) + "\n" for s in SENTENCES),
}
RESAVINGS = {
    "clean": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "cr cr lf": lambda text: text.replace("\n", "\r\r\n"),
    "no final newline": str.rstrip,
    "loose blanks": lambda text: "\n \n" + text.replace("\n\n", "\n\t\n\n \n") + "\n\n",
    "gzip": lambda text: gzip.compress(text.encode()),
    "bz2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("name", EXPECTED)
def test_the_cases(name):
    case = EXPECTED[name]
    command = ("convert", CASES / name, "--to", "jsonl", *case.get("options", ()))
    if "sentences" in case:
        found = [list(map(list, zip(one["words"], one["tags"]))) for one in records(*command)]
        assert found == case["sentences"]
        options = dict(zip(["column"], case.get("options", [])[1:]))
        assert json.loads(json.dumps(list(hmmtag.read_corpus(CASES / name, **options)))) == found
    else:
        for line in error(*command), error("train", CASES / name):
            assert f"{name}:{case['error_line']}:" in line and case["error_mentions"] in line
        assert not list(Path().iterdir())


@pytest.mark.parametrize("resaving", RESAVINGS)
@pytest.mark.parametrize("name", SAMPLES)
def test_a_resaved_file_reads_as_the_clean_one(name, resaving):
    assert read(RESAVINGS[resaving](SAMPLES[name])) == SENTENCES


def spreadsheet(separator, template="{w}{x}{t}", gap=None):
    def cell(word):
        return '"' + word.replace('"', '""') + '"' if word in ('"', ",", separator) else word

    quoted = [[(cell(word), tag) for word, tag in sentence] for sentence in SENTENCES]
    return rows(template.replace("{x}", separator), quoted, gap)


@pytest.mark.parametrize("separator", "\t,;")
def test_spreadsheet_exports(separator):
    body, x = spreadsheet(separator, gap=separator), separator
    assert read(body) == SENTENCES
    assert read(f"Word{x}Tag\n{body}") == SENTENCES
    assert (
        read(f"My corpus, 2024{x}\n{x}\nToken{x}POS\n{body}".replace(", 2024", " 2024"))
        == SENTENCES
    )
    assert read(f"sentence_id{x}tag{x}word\n" + spreadsheet(x, "{s}{x}{t}{x}{w}")) == SENTENCES
    assert read(spreadsheet(x, "{s}{x}{w}{x}{t}")) == SENTENCES
    with pytest.raises(hmmtag.InputError, match="corpus:1: 'My corpus' has no tag"):
        read(f"My corpus{x}\n{body}")


@pytest.mark.parametrize("name", SAMPLES)
def test_a_title_row_is_never_misread(name):
    with pytest.raises(hmmtag.InputError, match="corpus:1:"):
        read("Exported from my annotation tool\n" + SAMPLES[name])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SAMPLES["conllu"].replace("\t", ";"), ":2: expected 10 TAB-separated"),
        (SAMPLES["conllu"].replace("\t", " "), ":2: expected 10 TAB-separated"),
        (SAMPLES["conllu"].replace("\n2\t", "\n7\t"), ":3: expected ID 2"),
        (SAMPLES["conllu"].replace("\n", "\n\n"), "expected ID 1"),
        (SAMPLES["conllu"].replace('\t"\t', '\t""""\t'), "spreadsheet"),
        (b"a\tX\n" * 5 + "é\tX\n".encode("cp1252"), ":6: this is not valid UTF-8"),
        (b"\x89PNG\x14\0\0\0", "binary"),
        (gzip.compress(SAMPLES["tabs"].encode(), mtime=0)[:-9], "cut short"),
        ("( (S (NP the dog) (VP barks)))", "no part-of-speech"),
        ("(S (NP Rain) (VP falls))", "no part-of-speech"),
        ("(S (NN a)))\n", "outside any bracket"),
        ('{"words": ["a"], "tags": []}', '"tags" must'),
        ('{"words": ["a"]}\n{"words": 3}', ':2: "words" must'),
        ("a DT\nNew York NNP\nb DT\nc DT\n", ":2: this row has 3 columns"),
        ("a\tDT\nb\tDT\nc\t\n", ":3: 'c' has no tag"),
        ('[{"words": ["a"], "tags": ["X"]}, {"wo', "cut short"),
        ("Just some prose, with no tags at all.", "plain text"),
    ],
)
def test_faults_are_named(content, message):
    with pytest.raises(hmmtag.InputError, match=message):
        read(content)


def test_options():
    assert read("é|X b|Y\n".encode("cp1252"), encoding="cp1252", separator="|") == tagged("é/X b/Y")
    assert read("X\ta\nY\tb\n", word_column=2, column=1) == tagged("a/X b/Y")
    assert read("a\tX\n</s>\n<s>\nb\tY\n</s>\n") == tagged("a/X\nb/Y")
    row = "1\ta\t_\tNOUN\tNN\tCase=Nom|Number=Sing\t_\t_\t_\t_\n"
    assert read(row, column="xpos") == read(row, column=5) == tagged("a/NN")
    assert read(row, column="upos+feats") == tagged("a/NOUN|Case=Nom|Number=Sing")
    assert read("a/X\u2028b/Y c\x0c/Z d\x85/Z\n") == [
        [("a/X\u2028b", "Y"), ("c\x0c", "Z"), ("d\x85", "Z")]
    ]
    for bad in [{"column": 0}, {"encoding": "hex"}, {"format": "xml"}, {"separator": ""}]:
        with pytest.raises(hmmtag.OptionError):
            hmmtag.read_corpus("corpus", **bad)


@pytest.mark.parametrize("size", [16, 61])
@pytest.mark.parametrize("name", [*SAMPLES, "sent", "ids", "prose", "lines"])
def test_reading_does_not_depend_on_chunks(name, size, monkeypatch, english):
    prose = PROSE.read_text() + "\n"
    samples = SAMPLES | {
        "prose": prose,
        "lines": prose,
        "ids": "sentence,word,tag\n1,a,X\n,b,Y\n2,c,Z\n",
    }
    samples["sent"] = "a\tX\nb\tSENT\n"
    path = write("corpus", (samples[name] * 20).replace("\n", "\r\n"))
    reading = ReadOptions(
        "lines" if name == "lines" else "auto", tagged=name not in ("prose", "lines")
    )
    corpus = reader.Reader([path], reading)

    def contents():
        batch = Batch.joined(list(batches_of(corpus.blocks(), english._loaded.segmenter)))
        return list(sentences_of(batch)), np.asarray(batch.spans).tolist()

    whole = contents()
    monkeypatch.setattr(source, "CHUNK_BYTES", size)
    monkeypatch.setattr(reader, "SAMPLE", 100)
    assert contents() == whole
    assert len(list(corpus.blocks())) > 1


def test_folders():
    write("c/b/2.txt", "c/Z d/Z")
    write("c/a.txt", "a/X b/Y")
    for name, content in [
        ("README", "a/b c/d"),
        (".hidden", "x/X"),
        ("index", "a.txt news\n2.txt fiction\n"),
    ]:
        write(f"c/{name}", content)
    write("c/notes", "These files were collected in the spring.")
    write("c/logo.png", b"\x89PNG\0\0")
    assert list(hmmtag.read_corpus("c")) == tagged("a/X b/Y\nc/Z d/Z")
    notes = run("train", "c").stderr
    assert all(name in notes for name in ("README", ".hidden", "index", "notes", "logo.png"))
    write("c/broken.txt", "e/X f/Y\ng/X\0\n")
    assert "broken.txt:2:" in error("train", "c")
    write("c/broken.txt", "e/X f/Y\ng/X h\n")
    assert "broken.txt:2:" in error("train", "c")


def test_a_treebank_folder_gives_each_command_its_own_part():
    for part, copies in [("train", 3), ("dev", 2), ("test", 1)]:
        write(f"ud/xx-ud-{part}.conllu", SAMPLES["conllu"] * copies)
    notes = run("train", "ud").stderr
    assert "taking xx-ud-train.conllu" in notes and "from 27 words" in notes
    assert json.loads(output("eval", "ud", "--json"))["tokens"] == 9
    Path("ud/xx-ud-test.conllu").unlink()
    assert "no test file" in error("eval", "ud")


def test_limits_are_refused_by_name(monkeypatch):
    assert "5,000 tags" in error("train", "-", stdin="".join(f"w/T{n} v/V\n" for n in range(5001)))
    assert "1,000,000 tokens" in error("tag", "--format=tokens", stdin="a " * 1_000_001)
    assert "1000" in error("tag", "--nbest", 1001, code=2)
    assert ":2: a line passes the limit of 64 MiB" in error(
        "tag", "--format=tokens", stdin="a\n" + "a" * (65 << 20)
    )


def test_tag_changes_one_column_and_nothing_else():
    text = (CASES / "ranges.conllu").read_text() + (CASES / "odd-forms.conllu").read_text()
    for model, column in [("en", 3), ("en-penn", 4)]:
        result = output("tag", "-m", model, stdin=text)
        for old, new in zip(text.split("\n"), result.split("\n"), strict=True):
            old, new = old.split("\t"), new.split("\t")
            if old[0].isdigit():
                assert new.pop(column) != "_"
                old.pop(column)
            assert new == old
    plus = output("tag", CASES / "plus.conllup")
    assert plus.startswith("# global.columns") and "1\tGive\tVERB\t1:VPC\n" in plus


def test_the_model_remembers_its_column():
    row = "1\ta\t_\t{}\tNN\t{}\t_\t_\t_\t_\n\n"
    output("train", "-", "--column", "upos+feats", stdin=row.format("NOUN", "A=1|B=2"))
    assert output("tag", stdin=row.format("_", "C=3")) == row.format("NOUN", "A=1|B=2")
    output("train", "-", stdin="a/nn b/vb")
    assert "\ta\t_\t_\tnn\t" in output("tag", "--to", "conllu", stdin="a b")


@pytest.mark.parametrize("to", WRITABLE)
def test_convert_round_trip(to):
    output("convert", TRAIN, "--to", to, "-o", "copy.gz")
    assert gzip.decompress(Path("copy.gz").read_bytes())
    assert list(hmmtag.read_corpus("copy.gz")) == list(hmmtag.read_corpus(TRAIN))


def test_convert_refuses_what_would_be_lost():
    line = error("convert", "--to", "vertical", "-o", "out", stdin="a/X %%/SYM")
    assert "cannot hold '%%'" in line and not Path("out").exists()
    assert output("convert", "--to", "slash", stdin="New York\tPROPN\n") == "New\u00a0York/PROPN\n"


awkward = st.sampled_from(
    [
        "_",
        "#",
        "/",
        "\\",
        "\\/",
        "%%",
        '"',
        " ",
        "\u00a0",
        "\u2028",
        "\ufeff",
        "1",
        "(",
        "|",
        "word",
        "tag",
        "</s>",
        "SENT",
        "a",
        ",",
    ]
)
texts = st.lists(
    awkward | st.characters(codec="utf-8", exclude_characters="\0\t\n\r"), min_size=1, max_size=3
).map("".join)
corpora = st.lists(
    st.lists(
        st.tuples(texts, st.none() | st.just("X") | texts.filter(lambda tag: tag != "_")),
        min_size=1,
        max_size=4,
    ),
    min_size=1,
    max_size=3,
)


@given(corpora, st.sampled_from(WRITABLE))
def test_what_is_written_reads_back_or_is_refused(corpus, to):
    writing = WriteOptions(to)
    try:
        piece = Converter("xpos")(batch_of(corpus), writing)
    except hmmtag.InputError as refusal:
        assert to != "jsonl" and "cannot hold" in str(refusal)
    else:
        writer = writer_for(writing)(writing, Target(is_file=True))
        content = writer.start() + writer.add(piece) + writer.end()
        assert read(content, format=to.replace("csv", "vertical"), column="xpos") == corpus


pieces = st.sampled_from(
    [
        *(text.encode() for text in SAMPLES.values()),
        b"\n",
        b"\t",
        b"(",
        b")",
        b"/",
        b'"',
        b",",
        b" ",
        b"1",
        b"#",
        b"\xff\xfe",
        b"\x1f\x8b",
    ]
)


@given(
    st.lists(
        st.binary(max_size=4) | pieces | pieces.map(lambda p: p[: len(p) // 2]), max_size=8
    ).map(b"".join),
    st.sampled_from(["auto"] * 9 + NAMED),
    st.sampled_from([True, False, None]),
)
def test_any_bytes_give_a_result_or_an_error(content, name, is_tagged):
    try:
        sentences = sentences_in(write("corpus", content), ReadOptions(name, tagged=is_tagged))
    except hmmtag.HmmtagError as fault:
        assert str(fault).startswith("corpus") and "\n" not in str(fault)
    else:
        assert all(
            one.words and all(one.words) and len(one.tags) == len(one.words) for one in sentences
        )


@pytest.mark.parametrize(
    "text",
    [
        "Time flies",
        "and/or",
        "Hello .",
        "I AM\n",
        "(Reuters) Prices rose.",
        "See http://a.org/b now",
        "Yes, please\nNo, thanks\n",
        "Hello.\nGoodbye.\n",
        "\tAn indented line of prose.\n\tAnd more.",
        "1 2 3 4 5 6 7 8 9 10",
        "# A heading\n\nSome text.",
        "(see below)",
        "{not json}",
        "The tag word\nis not a header here",
        "Thank you.\nGood night.\n",
        "[ sic ] he wrote",
    ],
)
def test_prose_is_not_mistaken_for_a_corpus(text):
    sentences = sentences_in(write("prose", text), ReadOptions(tagged=False))
    blocks = reader.Reader(["prose"], ReadOptions(tagged=False)).blocks()
    assert "".join(word for one in sentences for word in one.words) == "".join(text.split())
    assert {block.layout.format for block in blocks} == {"text"}


def test_tokens_may_have_any_spacing():
    text = "\ufeff  a  b\t\tc \n\n\u00a0\n\ufeffx\u00a0y \u2028\n\t\nz"
    sentences = sentences_in(write("tokens", text), ReadOptions("tokens", tagged=False))
    assert [(one.line, one.words) for one in sentences] == [
        (1, ["a", "b", "c"]), (4, ["x\u00a0y", "\u2028"]), (6, ["z"]),
    ]  # fmt: skip


WILD = json.loads((CASES / "wild" / "expected.json").read_text())


@pytest.mark.parametrize("name", WILD)
def test_corpora_from_the_wild(name):
    case = WILD[name]
    command = ("convert", CASES / "wild" / name, "--to", "jsonl", *case.get("options", ()))
    if "read_or_error_mentions" in case:
        assert case["read_or_error_mentions"] in error(*command)
        return
    done = run(*command)
    found = map(json.loads, done.stdout.splitlines())
    assert [list(map(list, zip(one["words"], one["tags"]))) for one in found] == case["sentences"]
    assert case.get("note_mentions", "reading it as") in done.stderr
    if "options" not in case:  # `train` expects tags, and so detects in its own way
        corpus = hmmtag.read_corpus(CASES / "wild" / name)
        assert [list(map(list, one)) for one in corpus] == case["sentences"]
