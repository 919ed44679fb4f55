import re
from pathlib import Path
from xml.etree import ElementTree

from support import TEST, output, records, run, write

TABLE = 'ID,text,Größe (cm),2nd,file\nx,"R&D <b> isn\'t ""new"".\n\nGo!","a""b\nc",&,f\n'
TABLE += "y,,,,\nz,Stop.,,,\n"


def test_rows_and_their_columns_become_texts():
    written = output("tag", write("t.csv", TABLE), "--to=vrt", "--keep-columns=all", "--also=xpos")
    first, second = ElementTree.fromstring(f"<all>{written}</all>")
    assert first.attrib == {
        "id": "t1_1", "file": "t.csv", "row": "1", "table_id": "x", "grosse_cm": 'a"b c',
        "table_2nd": "&", "table_file": "f",
    }  # fmt: skip
    assert second.get("id") == "t1_3" and [len(paragraph) for paragraph in first] == [1, 1]
    for line in written.split("\n")[:-1]:
        assert re.fullmatch(r"</?(text|p|s)( [^<>]*)?>|[^<>\t]+(\t[^<>\t]+){3}", line)
    assert "isn't\tAUX+PART\tbe+not\tVBZ+RB\n" in written


def test_ids_are_unique_through_a_folder():
    for name in "a", "b", "c":
        write(f"in/{name}.txt", "Go home.")
    output("tag", "in", "--to=vrt", "-o", "out/")
    apart = "".join(path.read_text() for path in sorted(Path("out").iterdir()))
    assert apart == output("tag", "in", "--to=vrt")
    assert re.findall('id="(.*?)"', apart) == ["t1", "t2", "t3"]


def test_it_is_read_back():
    for source in write("t.csv", TABLE), TEST:
        options = "--surface", "--also=lemma", "--to=jsonl"
        direct = records("tag", source, *options)
        again = records("tag", "--keep-tags", *options[1:], stdin=output("tag", source, "--to=vrt"))
        for key in "words", "tags", "lemmas":
            assert [one[key] for one in again] == [one[key] for one in direct]


def test_attributes_fit_cwb_s_limits_and_hold_no_text():
    names = [f"c{number}" for number in range(40)]
    table = write("t.csv", ",".join(["text", *names]) + "\nGo home." + f",{'é&' * 3000}" * 40)
    for kept, count in ("all", 40), ("c0", 1):
        done = run("tag", table, "--to=vrt", "--keep-columns", kept)
        line = done.stdout.partition("\n")[0]
        assert len(line.encode()) < 65_534 and "Go home" not in line
        assert 1000 < max(map(len, line.encode().split(b'"'))) <= 4095
        assert f"too long for cwb-encode: {count}" in done.stderr
