import json

import pytest
from support import TEST, cases_in, check_case, error, long_text, output, run, write

import hmmtag


@cases_in("dictionary.json")
def test_a_case(case):
    check_case(case)


def tag(text, dictionary, *options):
    return output("tag", "--dictionary", write("words", dictionary), *options, stdin=text).replace(
        "\xa0", "~"
    )


@pytest.mark.parametrize(
    ("separator", "encoding"), [(";", "cp1252"), (",", "utf-8-sig"), ("\t", "utf-16")]
)
def test_a_spreadsheet_s_export(separator, encoding):
    rows = [
        ["Word", "POS", "Lemma", "Note"],
        ["café crème", "X", "café", ""],
        ["über", "", "", "a"],
    ]
    content = "".join(separator.join(row) + "\r\n" for row in rows).encode(encoding)
    assert "café crème\tX\tcafé\n" in tag("A café crème.", content, "--also=lemma")


@pytest.mark.parametrize(
    ("text", "dictionary", "word"),
    [
        ("Ask Smith, John now", "word\nSmith, John\n", "Smith,~John/"),
        ("Ask IL-6 now", "IL-6\nNew York\n", "IL-6/"),
        ("I don't go", "word\ndon't\n", "don't/"),
        ("I don’t go", "word\ndon't\n", "don’t/"),
        ("Take IL-66 now", "word\nIL-6\n", "IL/"),
        ("In New  York now", "word\nNew York\n", "New~York/"),
        ("In new york now", "word\nNew York\n", " york/"),
        ("In New\n\nYork", "word\nNew York\n", "\nYork/"),
        ("A cafe\u0301 noir", "word\ncafé noir\n", "cafe\u0301~noir/"),
        ("See www.il-6.com now", "word\nil-6\n", "www.il-6.com/"),
        ("It is a b c d", "word\na b\nb c d\n", "b~c~d/"),
        ("It is -5 now", "word\ttag\n'-5\tX\n", "-5/X"),
    ],
)
def test_cuts(text, dictionary, word):
    assert word in tag(text, dictionary)


def test_a_wrapped_line_does_not_part_an_entry():
    line = "The committee met again at the end of the long summer, this time in New\n"
    assert "New~York/" in tag(line + "York, where it stayed.", "New York\n")
    line = "我们研究自然语言处理和其他很多非常有意思的问题，我们也研究很多别的问题和机器\n"
    assert "机器学习/" in tag(line + "学习。", "机器学习\n", "-m", "zh")


def test_a_fixed_tag_informs_its_neighbours_and_tokens_stay_as_given():
    assert tag("zorb back", "zorb\tDET\n") == "zorb/DET back/NOUN\n"
    assert tag("zorb back it", "zorb\tAUX\n") == "zorb/AUX back/VERB it/PRON\n"
    assert " York/" in tag("New York", "New York\tPROPN\n", "--format=tokens")


def test_a_later_file_wins_and_a_wrong_tag_is_named():
    first = write("first", "zorb\tNOUN\nglimp\tX\n")
    assert tag("zorb glimp", "zorb\tADV\n", "--dictionary", first) == "zorb/NOUN glimp/X\n"
    message = error("tag", "--dictionary", write("bad", "word,tag\na,DET\nb,Verbe\n"), stdin="a")
    assert "bad:3" in message and "'VERB'" in message


def test_a_lexicon_gives_lemmas_but_no_cuts_or_capitals():
    lexicon = write("lexicon", "data\tNOUN datum\nNew York\tPROPN New York\nzoom\tX zoo\n")
    rows = output("tag", "--lexicon", lexicon, "--also=lemma", stdin="The data of New York. Zoom")
    assert "data\tNOUN\tdatum" in rows and "\nYork\t" in rows and "zoo\n" not in rows


def test_workers_and_other_commands_obey_it():
    option = "--dictionary", write("words", "back it\tX\nthe\tX\n")
    written = output("tag", long_text(), *option, "--jobs=2")
    assert written.count("back\xa0it/X") == 12_000
    assert "back it" in run("explain", *option, stdin="We back it").stdout
    scores = [
        json.loads(output("eval", TEST, "--json", *more))["accuracy"] for more in ((), option)
    ]
    assert scores[1] < scores[0]


def test_from_python(english):
    def found(**words):
        [[sentence]] = english.annotate(["We love New York data"], also="lemma", **words)
        return [token[:3] for token in sentence[2:]]

    expected = [("New York", "X", "NYC"), ("data", "NOUN", "datum")]
    mapping = {"New York": {"tag": "X", "lemma": "NYC"}, "data": {"lemma": "datum"}}
    path = write("words", "word\ttag\tlemma\nNew York\tX\tNYC\ndata\tNOUN\tdatum\n")
    assert found(dictionary=mapping) == found(dictionary=path) == expected
    assert found(lexicon=str(path))[-1] == expected[-1]
    for wrong in {"a": {"tag": "Noun"}}, {"a": "NOUN"}, {"a": {"pos": "X"}}, ["a"]:
        with pytest.raises(hmmtag.OptionError):
            found(dictionary=wrong)


@pytest.mark.parametrize(
    "rows",
    [
        "Zorblax INTJ",
        "Zorblax/INTJ",
        "Malcolm X\nNew Deal\nZorblax INTJ zorblax",
        "word,category\nZorblax,INTJ",
        "term,tag\nZorblax,INTJ",
        "Begriff;Wortart\nZorblax;INTJ",
        "Term\tKind\nZorblax\tINTJ",
    ],
)
def test_a_dictionary_is_obeyed_however_it_is_laid_out(rows):
    done = run("tag", "--dictionary", write("mine", rows + "\n"), stdin="Zorblax met Malcolm X.")
    assert "Zorblax/INTJ" in done.stdout and ("Malcolm\xa0X/" in done.stdout) == ("X\n" in rows)
    assert ("3 read, 2 used" if "X\n" in rows else "1 read, 1 used") in done.stderr


def test_a_column_that_is_not_read_is_named():
    path = write("mine", "word,category\nZorblax,product\n")
    assert "columns not read: 'category'" in run("tag", "--dictionary", path, stdin="a").stderr


def test_own_tags_are_obeyed_beside_universal_ones():
    path = write("mine", "word\ttag\nZorblax\tVVPP\nQuux\tPROPN\n")
    command = "tag", "-m", "de", "--dictionary", path
    assert "Zorblax/VVPP Quux/NE" in output(*command, "--tags=xpos", stdin="Die Zorblax Quux")
    assert "no tag 'VVPP'" in error(*command, stdin="a")


@pytest.mark.heavy
def test_the_sheet_of_a_dictionary_is_chosen():
    import openpyxl

    book = openpyxl.Workbook()
    book.active.append(["Zorblax", "NUM"])
    book.create_sheet("Mine").append(["Zorblax", "INTJ"])
    book.save("words.xlsx")
    command = "tag", "--dictionary", "words.xlsx", "--sheet"
    assert output(*command, "mine", stdin="Zorblax") == "Zorblax/INTJ\n"
    assert output(*command, "of the input", stdin="Zorblax") == "Zorblax/NUM\n"
