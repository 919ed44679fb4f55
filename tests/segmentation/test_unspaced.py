import random

import pytest
from support import words_of, write

import hmmtag

WORDS = {"我们": "PRON", "喜欢": "VERB", "看": "VERB", "图书馆": "NOUN", "猫": "NOUN", "的": "PART"}


def test_words_are_learned_where_spaces_do_not_mark_them():
    draw, sentences = random.Random(0), []
    for _ in range(80):
        pairs = [*draw.choices(list(WORDS.items()), k=5), ("。", "PUNCT")]
        rows = (f"{n}\t{word}\t_\t{tag}" + "\t_" * 6 for n, (word, tag) in enumerate(pairs, 1))
        sentences.append("\n".join([f"# text = {''.join(word for word, _ in pairs)}", *rows]))
    hmmtag.train(hmmtag.read_corpus(write("corpus", "\n\n".join(sentences)))).save("model")
    found = words_of(hmmtag.load("model").tag_text("猫喜欢我们的图书馆。我们看猫。"))
    assert found == [["猫", "喜欢", "我们", "的", "图书馆", "。"], ["我们", "看", "猫", "。"]]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("zh", "我們在2024年用Python訪問https://example.org/a?b=1的網頁。他花了3.5元。"),
        ("zh", "我们在2024年用Python访问https://example.org/a?b=1的网页。他花了3.5元。"),
        ("ja", "私は2024年にPythonでhttps://example.org/a?b=1を開いた。水を3.5リットル飲む。"),
    ],
)
def test_latin_words_numbers_and_addresses_stay_whole(name, text):
    first, second = words_of(hmmtag.load(name).tag_text(text))
    assert {"2024", "Python", "https://example.org/a?b=1"} <= set(first) and "3.5" in second
    assert "".join(first + second) == text


def test_vietnamese_words_hold_spaces_even_across_a_wrap():
    text = "Các sinh viên của trường này đang học tập rất chăm chỉ ở trong thành\nphố."
    assert {"sinh viên", "thành phố"} <= set(words_of(hmmtag.load("vi").tag_text(text))[0])
