"""Prose as people write it, tagged with the bundled model and no options."""

import json
import random

import pytest
from support import CASES, check_case, records

import hmmtag
from hmmtag.segmentation import sentence_rules

PROSE = json.loads((CASES / "prose.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", PROSE)
def test_the_cases(name):
    check_case(PROSE[name])


@pytest.mark.parametrize("item", ["You wrote it.", "The plan failed.", "20 people came"])
@pytest.mark.parametrize(
    "marker",
    [
        "•",
        ">",
        "##",
        "✓",
        "→",
        "😀",
        "...",
        "1.",
        "IV.",
        "(a)",
        "[1]",
        "1.2",
        "2.1.",
        "b)",
        "Q:",
        "Interviewer:",
        "A.",
        "10)",
    ],
)
def test_a_marker_stays_with_its_item(english, marker, item):
    line = f"{marker} {item}"
    assert len(english.tag_text(line)) == 1
    assert len(english.tag_text(f"{line}\n\n{line}")) == 2


@pytest.mark.parametrize(
    ("model", "text"),
    [
        ("de", "Am 3. Mai kam Dr. Meier z. B. nach Köln. Er blieb ca. 2 Tage."),
        ("es", "El Sr. García llegó con la Dra. Ruiz. Vamos al cine."),
        ("fr", "Voir la fig. 2 et le chap. IV du livre. Il est long."),
        ("pt", "A Dra. Silva leu o cap. 3 do livro. Ele é longo."),
    ],
)
def test_bundled_models_know_usual_abbreviations(model, text):
    assert len(hmmtag.load(model).tag_text(text)) == 2


@pytest.mark.parametrize(
    ("model", "sentences"),
    [
        ("en", ['"Are you ready?" Zorbo asked.', "We were."]),
        ("en", ['"We are ready."', "Zorbo left."]),
        ("ru", ["«Где ты?» — крикнул он.", "Она молчала."]),
        ("ru", ["— Пора! — сказал отец.", "Мы ушли."]),
        ("zh", ["他写了《谁？我！》一书。", "我没看。"]),
        ("zh", ["“你去吗？”他问。", "我不去。"]),
        ("ja", ["「まだ？」と彼は聞いた。", "私は笑った。"]),
    ],
)
def test_questions_speakers_and_titles(model, sentences):
    found = hmmtag.load(model).tag_text(" ".join(sentences).replace("。 ", "。"))
    assert ["".join(word for word, _ in one) for one in found] == [
        one.replace(" ", "") for one in sentences
    ]


@pytest.mark.parametrize(
    ("model", "lines", "words"),
    [
        ("ja", ["空が青い。", "犬と歩きます。"], ["天気", "東京", "コンピューター", "食べる"]),
        ("zh", ["我想喝茶", "明天他们去学校"], ["天气", "图书馆", "我们", "中华人民共和国"]),
    ],
)
def test_lines_with_no_spaces_are_sentences_unless_they_are_words(model, lines, words):
    found = records("tag", "-m", model, "--to=jsonl", stdin="\n".join(lines))
    assert ["".join(one["words"]) for one in found] == lines and len(found[1]["words"]) > 3
    (found,) = records("tag", "-m", model, "--to=jsonl", stdin="\n".join(words))
    assert found["words"] == words


def test_width_does_not_change_how_japanese_is_cut():
    ((pairs),) = hmmtag.load("ja").tag_text("ﾋﾟｱﾉを１．５時間ひくよ！")
    assert {"ﾋﾟｱﾉ", "１．５", "！"} <= {word for word, _ in pairs}


def test_sure_ends_are_ends_by_the_other_rules_too_and_change_no_other_verdict(
    english, monkeypatch
):
    chunks = 'The won. won Ann asked. ?" ! " » - 1. no. ( ) [1] ... :) x. ?'.split()  # noqa: SIM905
    segmenter = english._loaded.segmenter
    tokens = segmenter.tokens(" ".join(random.Random(0).choices(chunks, k=50_000)))
    verdicts = segmenter._rules(tokens)
    is_sure = verdicts == sentence_rules.SURE_END
    verdicts[is_sure] = sentence_rules.END
    monkeypatch.setattr(sentence_rules, "STOP_AND_OPENER", b"never")
    assert is_sure.any() and verdicts.tolist() == segmenter._rules(tokens).tolist()
