"""A text's fields, from every source, in `--keep-columns` and `--where`."""

import pytest
from support import error, output, records, run, write

from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.reader import Reader
from hmmtag.pipeline.batching import batches_of

PLAY = """<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="p1"><teiHeader><fileDesc>
<titleStmt><title>The <hi>Ferry</hi></title><title type="sub">A play</title>
<author><forename>Ann</forename><surname>Lee</surname><idno>Q7</idno></author></titleStmt>
<publicationStmt><date>2020</date></publicationStmt>
<sourceDesc><bibl><date when="1780">in the year 80</date></bibl></sourceDesc></fileDesc></teiHeader>
<text><body><sp who="#tom"><speaker>Tom</speaker><p>Come <stage>He waves.</stage> here.</p></sp>
<sp who="#eve #sam"><speaker>Both</speaker><p>Never.</p></sp><p>The end.</p></body></text></TEI>"""
TREEBANK = "".join(
    f"{comments}1\t{word}\t{word}\tNOUN\t_\t_\t_\t_\t_\t_\n\n"
    for comments, word in [
        ("# newdoc id = a\n# meta::genre = news\n# speaker = Al\n", "one"),
        ("", "two"),
        ("# newdoc id = b\n# newdoc genre = blog\n", "three"),
        ("# newdoc\n", "four"),
    ]
)
VRT = (
    '<text id="x" year="1900">\n<s>\nOne\tNUM\n</s>\n<s>\nTwo\tNUM\n</s>\n</text>\n'
    "<text id='y' year=\"R&amp;B\">\n<s>\nThree\tNUM\n</s>\n</text>\n"
)
XML = (
    '<all><text id="x" year="1900">One. Two.</text><text id="y" year="R&amp;B">Three.</text></all>'
)


def fields(path, names, *options):
    found = records("tag", path, "--to=jsonl", "--keep-columns", names, *options)
    return [(one["words"][0], *one["columns"].values()) for one in found]


def test_a_play_gives_its_header_and_its_speakers():
    play = write("plays/a.xml", PLAY)
    expected = ("Tom", "The Ferry", "Ann Lee", "1780", "p1", "plays", "en")
    assert fields(play, "title,author,date,doc,folder,language")[0] == expected
    assert [(word, speaker or "") for word, speaker in fields(play, "speaker")] == [
        *[("Tom", ""), ("Come", "tom"), ("He", "")],
        *[("Both", ""), ("Never", "eve sam"), ("The", "")],
    ]
    assert output("tag", play, "--where", "speaker!=", "--to=lemmas") == "come here .\nnever .\n"
    assert output("tag", play, "--where", "speaker=tom", "--to=tei").count("<w ") == 2


def test_fields_survive_in_conllu():
    output("tag", write("a.xml", PLAY), "-o", "a.conllu")
    assert fields("a.conllu", "doc,date,speaker")[1] == ("Come", "p1", "1780", "tom")


def test_comments_give_a_treebanks_fields():
    assert fields(write("t.conllu", TREEBANK), "doc,genre,speaker") == [
        ("one", "a", "news", "Al"),
        ("two", "a", "news", None),
        ("three", "b", "blog", None),
        ("four", "t.conllu", None, None),
    ]
    assert output("tag", "t.conllu", "--to=vrt").count("<text ") == 3


@pytest.mark.parametrize(("name", "text"), [("a.vrt", VRT), ("a.xml", XML)])
def test_a_text_element_keeps_its_attributes(name, text):
    expected = [("One", "x", "1900"), ("Two", "x", "1900"), ("Three", "y", "R&B")]
    assert fields(write(name, text), "doc,Year") == fields(name, "all") == expected
    written = output("tag", name, "--to=vrt")
    assert f'<text id="y" file="{name}" year="R&amp;B">' in written
    assert output("tag", name, "--to=conllu").count("# newdoc") == 2


@pytest.mark.parametrize(("name", "text"), [("a.vrt", VRT), ("a.conllu", TREEBANK)])
def test_a_text_runs_on_from_block_to_block(name, text, monkeypatch):
    def documents():
        batches = list(batches_of(Reader([name], ReadOptions()).blocks()))
        return len(batches), [one for batch in batches for one in batch.documents]

    write(name, text * 3)
    _, whole = documents()
    lines = [(line.encode(), False) for line in (text * 3).splitlines(keepends=True)]
    monkeypatch.setattr("hmmtag.corpus.input.opening.read_bytes", lambda *_: iter(lines))
    monkeypatch.setattr("hmmtag.corpus.input.opening.decode", _as_they_come)
    monkeypatch.setattr("hmmtag.corpus.reader.SAMPLE", len(text))
    blocks, in_pieces = documents()
    assert blocks > 3 and in_pieces == whole


def _as_they_come(chunks, *_):
    return ((data.decode(), idle) for data, idle in chunks)


def test_a_voice_is_a_speaker():
    cues = "WEBVTT\n\n00:01.000 --> 00:02.000\n<v.loud Al B>Hi there.\n<v Cy>Bye now.\n"
    assert fields(write("a.vtt", cues), "speaker") == [("Hi", "Al B"), ("Bye", "Cy")]


def test_metadata_names_files_or_texts_and_notes_what_is_amiss():
    for name in "abc":
        write(f"texts/{name}.txt", f"{name.upper()} is here.")
    sheet = write("m.csv", "File;Genre;Folder\na;news;f\nb.txt;blog, old;g\nz;x;y\n")
    options = "--metadata", sheet
    assert fields("texts", "genre,folder", *options) == [
        ("A", "news", "f"),
        ("B", "blog, old", "g"),
        ("C", None, "texts"),
    ]
    done = run("tag", "texts", *options, "--where", "genre=blog, old")
    assert done.stdout.startswith("B/") and done.stdout.count("\n") == 1
    assert "no row in the metadata: 1 ('c.txt')" in done.stderr
    assert "name no text: 1 ('z')" in done.stderr
    write("m.csv", "doc,year\nb,1999\n")
    assert fields(write("t.conllu", TREEBANK), "year", *options)[2] == ("three", "1999")


@pytest.mark.parametrize(
    ("sheet", "fault"), [("a\nb\n", "no table"), ("f,g\na,1\na,2\n", "m.csv:3: 'a' has a row")]
)
def test_bad_metadata_is_refused(sheet, fault):
    assert fault in error("tag", "--metadata", write("m.csv", sheet), stdin="Hi")


def test_conditions_are_checked():
    treebank = write("t.conllu", TREEBANK)
    assert "'genre'" in error("tag", treebank, "--where=genra=news", "-o", "out", code=2)
    assert not treebank.with_name("out").exists()
    assert "FIELD=VALUE" in error("tag", treebank, "--where=news", code=2)
    done = run("tag", treebank, "--where=genre=News")
    assert not done.stdout and "kept 0 of 4 sentences; the texts have 'genre=news'" in done.stderr
    both = "--where=genre=news,blog", "--where=doc!=a"
    assert fields(treebank, "doc", *both) == [("three", "b")]


def test_columns_whose_names_differ_in_case_alone_keep_their_cells():
    assert fields(write("t.csv", "a,A,text\n1,2,Go home.\n"), "all") == [
        ("Go", "1", "2", "Go home.")
    ]
