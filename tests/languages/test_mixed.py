"""A model for each paragraph or row."""

import json

import pytest
from support import error, output, records, run, write

import hmmtag

TEXTS = {
    "en": "The children played in the garden. They didn't come in until it was dark.",
    "de": "Die Kinder gingen zum Garten, bis es dunkel wurde.",
    "zh": "我们明天去北京看朋友。",
    "fr": "Les enfants ont joué près du jardin toute la journée.",
}
TURKISH = "Çok güzel bir otel."


def languages(text, *options):
    return [
        one["language"]
        for one in records("tag", "--model=mixed", "--to=jsonl", *options, stdin=text)
    ]


def test_each_paragraph_gets_just_what_its_own_model_gives_it():
    order, options = ["de", "en", "zh", "de", "fr", "en"], ["--to=jsonl", "--also=lemma", "--probs"]
    text, expected, start = "\n\n".join(map(TEXTS.get, order)), [], 0
    for name in order:
        for one in records("tag", "-m", name, *options, stdin=TEXTS[name]):
            spans = [[first + start, stop + start] for first, stop in one["spans"]]
            expected.append(one | {"spans": spans, "language": name})
        start += len(TEXTS[name]) + 2
    assert records("tag", "--model=mixed", *options, stdin=text) == expected
    assert records("tag", "--model=mixed", "--jobs=2", *options, stdin=text) == expected


def test_a_short_text_follows_the_paragraph_before_it_or_a_table_s_commonest():
    texts = [TEXTS["de"], TEXTS["de"], TEXTS["fr"], "2024", TURKISH]
    assert languages("\n\n".join(texts)) == ["de", "de", "fr", "fr", None]
    table = write("a.jsonl", "".join(json.dumps({"text": text}) + "\n" for text in texts))
    assert languages("", table) == ["de", "de", "fr", "de", None]


def test_text_in_no_bundled_language_is_kept_and_counted():
    done = run("tag", "--model=mixed", "--to=jsonl", "--also=all", "--nbest=2", stdin=TURKISH)
    found = json.loads(done.stdout)
    assert found["tags"] == ["X"] * 5 and found["lemmas"] == found["words"]
    assert "tagged X: 1" in done.stderr


@pytest.mark.parametrize(
    ("to", "mark"),
    [("conllu", "# lang = de"), ("csv", ",de\n"), ("tei", '<p xml:lang="de">'),
     ("vrt", '<p lang="de">'), ("html", ' lang="de"')],
)  # fmt: skip
def test_each_format_names_the_language(to, mark):
    assert mark in output("tag", "--model=mixed", "--to", to, stdin=f"{TEXTS['en']}\n{TEXTS['de']}")


def test_tokenised_input_and_xml_in_place():
    once = output("tag", "--model=mixed", "--to=conllu", stdin=f"{TEXTS['fr']}\n\n{TEXTS['de']}")
    assert output("tag", "--model=mixed", stdin=once) == once
    xml = write("a.xml", f"<text><p>{TEXTS['fr']}</p><p>{TEXTS['de']}</p></text>")
    assert 'lemma="Kind" xml:lang="de">Kinder</w>' in output(
        "tag", "--model=mixed", "--to=tei", xml
    )


def test_one_model_warns_of_a_mixture_and_other_commands_refuse():
    assert "try -m mixed" in run("tag", "--model=en", stdin="\n\n".join(TEXTS.values())).stderr
    assert "only `hmmtag tag`" in error("score", "--model=mixed", stdin="Hello")


def test_language_of():
    texts = [*TEXTS.values(), TURKISH, "12 + 3"]
    assert list(map(hmmtag.language_of, texts)) == [*TEXTS, None, None]


def test_text_in_no_bundled_language_obeys_the_dictionary():
    write("terms.csv", "word,tag,lemma\notel,NOUN,hotel\ngüzel,,güzellik\n")
    options = "--model=mixed", "--to=jsonl", "--also=lemma", "--dictionary=terms.csv"
    [found] = records("tag", *options, stdin=TURKISH)
    assert found["language"] is None
    assert found["tags"] == ["X", "X", "X", "NOUN", "X"]
    assert found["lemmas"] == ["Çok", "güzellik", "bir", "hotel", "."]
