import json
import re
import subprocess
import sysconfig
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import PROSE, error, output, records, tagged, words_of, write

import hmmtag
from hmmtag.corpus.batch import Document
from hmmtag.corpus.prose import Prose
from hmmtag.segmentation.tokens import ZERO_WIDTH

FRENCH = """\
1-2\tdu\t_\t_\t_\t_\t_\t_\t_\t_
1\tde\t_\tADP\t_\t_\t_\t_\t_\t_
2\tle\t_\tDET\t_\t_\t_\t_\t_\t_
3\tl'\t_\tDET\t_\t_\t_\t_\t_\t_
4\taujourd'hui\t_\tADV\t_\t_\t_\t_\t_\t_
5\t-t-il\t_\tPRON\t_\t_\t_\t_\t_\t_
6\tM.\t_\tNOUN\t_\t_\t_\t_\t_\t_
7\ttout à fait\t_\tADV\t_\t_\t_\t_\t_\t_

"""


def cut(tagger, text):
    return " ¶ ".join("|".join(words) for words in words_of(tagger.tag_text(text)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("I don't know Zorba's e-mail, e.g. this.", "I|do|n't|know|Zorba|'s|e-mail|,|e.g.|this|."),
        ("She can’t. He won!", "She|ca|n’t|. ¶ He|won|!"),
        ("Mr. J. Smith left the U.S. on Monday.", "Mr.|J.|Smith|left|the|U.S.|on|Monday|."),
        ("See https://a.org/b?c=1, or me@a.org.", "See|https://a.org/b?c=1|,|or|me@a.org|."),
        ("It cost $1,200.50 (3.5%) at 10:30", "It|cost|$|1,200.50|(|3.5|%|)|at|10:30"),
        ("a well-fed cat\n\nA title", "a|well|-|fed|cat ¶ A|title"),
        ('"Why?" he asked. "Go." So I did...', '"|Why|?|"|he|asked|. ¶ "|Go|.|" ¶ So|I|did|...'),
        ("ok👩\u200d👩\u200d👧👍🏽🇳🇴", "ok|👩\u200d👩\u200d👧|👍🏽|🇳🇴"),
        ("यह किताब है। वह नहीं।", "यह|किताब|है|। ¶ वह|नहीं|।"),
        ("தமிழ், மொழி. Привет, мир!", "தமிழ்|,|மொழி|. ¶ Привет|,|мир|!"),
        ("می\u200cروم؟ cafe\u0301.", "می\u200cروم|؟ ¶ cafe\u0301|."),
        ("my_name name__ @me #tag", "my_name|name|__|@me|#tag"),
        ("She is a Ph.D. on v2.1.3, up .5% in 10km", "She|is|a|Ph.D.|on|v2.1.3|,|up|.5|%|in|10|km"),
        ("1st 4x4 3D :'( <3 @_sam #2020vision", "1st|4x4|3D|:'(|<3|@_sam|#2020vision"),
        ("On Sun. 3 May we lay in the sun.", "On|Sun.|3|May|we|lay|in|the|sun|."),
        ("No. Peter took No. 5.", "No|. ¶ Peter|took|No.|5|."),
        (
            "It fell in 1945.[2][3] Then it rose.7 We left.",
            "It|fell|in|1945|.|[|2|]|[|3|] ¶ Then|it|rose|.|7 ¶ We|left|.",
        ),
        (" \n\n", ""),
    ],
)
def test_english_rules_in_any_script(english, text, expected):
    assert cut(english, text) == expected


def test_it_learns_from_the_corpus():
    hmmtag.train(hmmtag.read_corpus(write("french", FRENCH * 2))).save("model.hmmtag")
    text = "Du pain, a-t-il dit à l’ami de M. Roux aujourd'hui, tout à fait peut-être."
    expected = "De|le|pain|,|a|-t-il|dit|à|l’|ami|de|M.|Roux|aujourd'hui|,|tout à fait|peut-être|."
    assert cut(hmmtag.load("model.hmmtag"), text) == expected
    assert "1-2\tDu\t_" in output("tag", "--to", "conllu", stdin=text)
    penn = hmmtag.train(tagged("I/P do/V n't/R know/V Ann/N 's/S cat/N") * 2)
    assert cut(penn, "Bo's didn't") == "Bo|'s|did|n't"
    brown = hmmtag.train(tagged("Ann's/N Al's/N cat/N 's/V") * 2)
    assert cut(brown, "Bo's cat") == "Bo's|cat"


fragments = st.sampled_from(
    [
        "don't",
        "İ",
        "U.S.",
        "Mr.",
        "www.",
        "a@b",
        " ",
        "\n",
        "\n\n",
        ".",
        "'s",
        "»",
        '"',
        "1",
        "-",
        "__",
        "\u200d",
        "\u200b",
        "etc.",
        "The",
        "。",
        "\u0301",
    ]
)


@given(st.lists(fragments | st.characters(), max_size=25).map("".join))
def test_tokens_cover_exactly_the_non_space_characters(english, text):
    batch, covered = english._loaded.segmenter(Prose(text, Document())), []
    for word, (start, stop) in zip(
        batch.words.tolist(), batch.spans if batch.size else (), strict=True
    ):
        assert word in (text[start:stop], re.sub(r"-?\s", "", text[start:stop]))
        covered += range(start, stop)
    visible = [at for at, one in enumerate(text) if not one.isspace() and one not in ZERO_WIDTH]
    assert [at for at in covered if text[at] not in ZERO_WIDTH] == visible


@given(st.lists(fragments | st.characters(), max_size=25).map("".join))
def test_a_short_text_is_segmented_as_a_long_one_is(english, text):
    segmenter = english._loaded.segmenter
    batch = segmenter(Prose(text, Document()))
    assert segmenter.sentences(text) == batch.by_sentence(batch.words.tolist())


def test_abbreviations_from_a_list():
    text = "We met Insp. Lo at Abb. 3 et al. today."
    corpus = tagged("We/P met/V it/P ./S") * 2
    assert cut(hmmtag.train(corpus), text).count("¶") == 3
    write("list", "# mine\nInsp.\nAbb\net al.\n")
    output("train", "-", "--abbreviations", "list", stdin="We/P met/V it/P ./S")
    updated = hmmtag.train(corpus, update=hmmtag.load("model.hmmtag"))
    for tagger in updated, hmmtag.train(corpus, abbreviations=["Insp.", "Abb.", "al."]):
        assert cut(tagger, text) == "We|met|Insp.|Lo|at|Abb.|3|et|al.|today|."
    assert "list:1:" in error(
        "train", "-", "--abbreviations", write("list", "two words"), stdin="a/A"
    )


def test_sentence_ends_are_learned():
    """In this corpus a colon ends a sentence, and an exclamation mark does not."""
    rows = ["We\tPRON", "ran\tVERB", "!\tPUNCT", "They\tPRON", "sat\tVERB", ":\tPUNCT"]
    lines = (
        f"{n}\t{row.replace(chr(9), chr(9) + '_' + chr(9))}" + "\t_" * 6
        for n, row in enumerate(rows, 1)
    )
    sentence = "# text = We ran! They sat:\n" + "\n".join(lines) + "\n\n"
    tagger = hmmtag.train(hmmtag.read_corpus(write("corpus", sentence * 200)))
    assert cut(tagger, "We ran! They sat: We ran") == "We|ran|!|They|sat|: ¶ We|ran"


@pytest.mark.parametrize("name", ["text", "lines"])
def test_spans_are_offsets_into_the_input(name):
    text = "  Café isn't open.\r\n\r\nTry   later, 👍 please. Bye\r\n"
    for record in records("tag", "--format", name, "--to", "jsonl", stdin=text):
        assert [text[start:stop] for start, stop in record["spans"]] == record["words"]


@pytest.mark.parametrize(
    "unit",
    [
        ".",
        "a.",
        "a-",
        "a'",
        "1,",
        "(",
        "!?",
        "a@",
        " ",
        "\n ",
        '."',
        "www.",
        "a",
        "\u0301",
        "\u0323\u0301",
    ],
)
def test_long_runs_do_not_blow_up(unit):
    """Quadratic time would take many times the limit that `output` sets for any command."""
    run = unit * (600_000 // len(unit))
    text = f"{run}x {run[:300_000]}__ http://{run[:50_000]}"
    words = output("convert", "-m", "en", "--format=text", "--to=jsonl", stdin=text)
    assert "".join(w for line in words.splitlines() for w in json.loads(line)["words"]) == "".join(
        text.split()
    )


@pytest.mark.parametrize(
    ("level", "flags"), [(1, []), (2, ["--dummy-tree", "--probs", "--nbest", "2"])]
)
@pytest.mark.heavy
def test_output_passes_the_ud_validator(level, flags):
    output("tag", PROSE, PROSE, "--to", "conllu", *flags, "-o", "out.conllu")
    validator = Path(sysconfig.get_path("scripts")) / "udvalidate"
    done = subprocess.run(
        [validator, "--lang=en", f"--level={level}", "out.conllu"], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def test_a_word_that_kept_its_comma_in_the_corpus_is_cut_all_the_same():
    words = ["sexta-feira,", "sexta-feira", "guarda-chuva", ",", "sim"]
    tagger = hmmtag.train([[(word, "X") for word in words]])
    assert [word for word, _ in tagger.tag_text("sexta-feira, sim")[0]] == [
        "sexta-feira",
        ",",
        "sim",
    ]
