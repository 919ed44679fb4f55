import pytest
from support import error, records, run, write

TEXTS = {
    "fr": "L'été dernier, nous sommes allés à la mer, près de chez ma sœur.",
    "de": "Für die größeren Kinder gibt es später Äpfel – „natürlich“ auch Süßes.",
    "ru": "Вчера мы долго гуляли по городу, а потом пили чай у друзей.",
    "ja": "昨日は友達と一緒に映画を見に行きました。",
    "zh": "我们昨天和朋友一起去北京看电影。",
    "en": "She didn’t say “no” – it cost £5.",
}


@pytest.mark.parametrize(
    ("model", "encoding"),
    [
        ("fr", "cp1252"), ("de", "cp1252"), ("de", "mac-roman"), ("en", "cp1252"), ("ru", "cp1251"),
        ("ru", "koi8-r"), ("ru", "cp866"), ("ja", "cp932"), ("ja", "euc_jp"), ("zh", "gb18030"),
    ],
)  # fmt: skip
def test_the_model_s_words_show_the_encoding(model, encoding):
    path = write("text", TEXTS[model].encode(encoding))
    assert encoding in run("tag", "-m", model, path).stderr
    found, expected = (
        records("tag", "-m", model, "--to=jsonl", source, stdin=TEXTS[model])
        for source in (path, "-")
    )
    assert found == expected


@pytest.mark.parametrize(
    ("text", "encoding"), [("ru", "cp1251"), ("fr", "cp1252"), ("ja", "cp932")]
)
def test_where_it_is_unclear_the_likely_ones_are_named(text, encoding):
    path = write("text", b"a/X\n" + TEXTS[text].encode(encoding))
    assert f"text:2: this is not valid UTF-8; it may be {encoding}" in error("train", path)


def test_another_language_s_model_does_not_guess():
    assert "cp1251" in error("tag", "-m", "fr", write("text", TEXTS["ru"].encode("cp1251")))


def test_damaged_utf_8_is_not_taken_for_a_code_page():
    path = write("text", TEXTS["fr"].encode() + b"\n\xe9t\xe9")
    assert "text:2: this is not valid UTF-8; mend" in error("tag", "-m", "fr", path)


@pytest.mark.parametrize(
    ("start", "encoding"),
    [
        ("<?xml version='1.0' encoding='KOI8-R'?><p>", "koi8-r"),
        (
            "<html><!-- <meta charset=big5> --><META content='text/html; charset=windows-1251'>",
            "cp1251",
        ),
        ("<html><meta charset=iso-8859-1><p>", "utf-8"),
        ("<html><meta charset=utf-16><p>", "utf-8"),
    ],
)
def test_a_declared_charset_is_obeyed_unless_the_file_is_plainly_utf_8(start, encoding):
    (found,) = records("convert", "--to=jsonl", stdin=f"{start}Привет</p>".encode(encoding))
    assert found["words"] == ["Привет"]
