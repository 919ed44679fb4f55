"""`train --lexicon`, on a made-up language in which spelling says nothing of a word's tag."""

import json
import lzma
import pickle
import random
from pathlib import Path

import pytest
from support import DATA, METHODS, TEST, TRAIN, conllu_of, error, output, records, run, write

import hmmtag

_draw = random.Random(0)
STEMS = list(dict.fromkeys("".join(_draw.choices("bdgklmnprtaeiou", k=6)) for _ in range(400)))
TAG = {stem: ("NOUN", "VERB")[number % 2] for number, stem in enumerate(STEMS)}
SEEN, UNSEEN = STEMS[:300], STEMS[300:]
OWN_NAME = {"NOUN": "q7", "VERB": "q2"}


def lemma(stem):
    return stem[::-1]  # which no edit of an ending could guess


def number(stem):
    return "Plur" if STEMS.index(stem) % 4 < 2 else "Sing"


def table(stems=STEMS, names=OWN_NAME):
    rows = (f"{s}\t{lemma(s)}\t{names[TAG[s]]}\tn:{number(s)[0]}\n" for s in stems)
    return "word\tlemma\tpos\tfeatures\n" + "".join(rows)


@pytest.fixture(autouse=True)
def files(in_empty_folder):
    write("corpus", conllu_of([(s, lemma(s), TAG[s], f"Number={number(s)}")] for s in SEEN))
    write("lexicon", table())


def share_right(tagger):
    return sum(tagger.tag([stem])[0][1] == TAG[stem] for stem in UNSEEN) / len(UNSEEN)


def trained(**options):
    return hmmtag.train(hmmtag.read_corpus("corpus"), **options)


@pytest.mark.parametrize("method", sorted({*METHODS} - {"baseline"}))
def test_each_method_learns_what_the_labels_mean(method):
    assert share_right(trained(method=method)) < 0.7
    trained(method=method, lexicon="lexicon").save("model")
    assert share_right(pickle.loads(pickle.dumps(hmmtag.load("model")))) >= 0.95


def test_labels_that_are_named_as_the_wrong_tags_do_not_mislead():
    write("swapped", table(names={"NOUN": "VERB", "VERB": "NOUN"}))
    assert share_right(trained(lexicon="swapped")) >= 0.95


def test_lemmas_features_and_compounds():
    tagger, stem = trained(lexicon=Path("lexicon"), also="all"), UNSEEN[0]
    for [[token]] in tagger.annotate([[one] for one in UNSEEN], also="all"):
        assert token[2:5] == (lemma(token.word), None, f"Number={number(token.word)}")
        assert not token.known
    [[token]] = next(tagger.annotate([["zuzu" + stem]], also="lemma"))
    assert (token.tag, token.lemma) == (TAG[stem], "zuzu" + lemma(stem))


def test_a_word_that_the_corpus_had_as_a_noun_can_become_the_listed_verb():
    noun = SEEN[0]
    before = {"NOUN": ("the", "the", "DET", "_"), "VERB": ("we", "we", "PRON", "_")}
    write("corpus", conllu_of([before[TAG[s]], (s, s, TAG[s], "_")] for s in SEEN))
    write("more", table() + f"{noun}\tto-{noun}\tq2\t_\n")

    def verb_share(lexicon):
        return trained(lexicon=lexicon).probabilities([noun])[0].get("VERB", 0)

    assert trained(lexicon="more").tag(["we", noun])[1][1] == "VERB"
    assert verb_share("more") > 3 * verb_share("lexicon")


@pytest.mark.parametrize(
    "row",
    [
        "{word}\t{tag}",
        "{word},{tag}",
        "{word}\t{tag} {lemma}",
        "{word}\t{tag}\t{tag}",
        "{lemma}\t{word}\t{tag};X;Y\n",
        "pos\tform\n|{tag}\t{word}",
        "Verbs and nouns\nFeatures;Lemma;Word\n|{tag};{lemma};{word}",
        '"word","tag"\r\n|"{word}","{tag}"\r',
    ],
)
def test_the_shapes_of_a_lexicon(row):
    header, _, row = row.rpartition("|")
    rows = (row.format(word=s, tag=TAG[s][0], lemma=lemma(s)) + "\n" for s in STEMS)
    write("own.xz", lzma.compress((header + "".join(rows)).encode("utf-16")))
    tagger = trained(lexicon=["own.xz"], also="lemma")
    assert share_right(tagger) >= 0.95
    [[token]] = next(tagger.annotate([UNSEEN[:1]], also="lemma"))
    assert (token.lemma == lemma(token.word)) == ("lemma" in row)


@pytest.mark.parametrize("order", [(0, 1, 2), (0, 2, 1), (1, 0, 2)])
def test_a_table_with_no_header_is_told_by_its_lemmas(order):
    rows = [(stem + end, stem, TAG[stem][0] + "1") for stem in STEMS for end in ("", "s")]
    write("own", "".join("\t".join(row[at] for at in order) + "\n" for row in rows))
    output("train", "corpus", "--lexicon", "own")
    written = output("inspect", "model.hmmtag", "--lexicon").splitlines()[1:]
    assert sorted(written) == sorted("\t".join([*row, "_"]) for row in rows)


def test_inspect_writes_what_train_reads_and_a_model_lends_its_lexicon():
    odd = '"\t"\tq9\t_\n"""a,b"""\tNew York\tq7\t_\n'
    output("train", "corpus", "--lexicon", write("lexicon", table() + odd), "-o", "first")
    written = output("inspect", "first", "--lexicon")
    assert set(written.splitlines()) > set(table().splitlines())
    for sources in ["first"], [write("written", written)], ["first", "lexicon"]:
        output("train", "corpus", *(f"--lexicon={one}" for one in sources))
        assert {*output("inspect", "model.hmmtag", "--lexicon").split("\n")} == {
            *written.split("\n")
        }
    assert json.loads(output("inspect", "first", "--json"))["lexicon"] == len(STEMS) + 2
    assert json.loads(output("inspect", "first", "--json", "--word", '"a,b"'))["entries"] == [
        {"word": '"a,b"', "lemma": "New York", "pos": "q7", "features": "_"}
    ]


def test_an_earlier_source_wins_a_tie():
    stem = UNSEEN[0]
    write("other", table().replace(lemma(stem), "another"))
    for sources, expected in (["lexicon", "other"], lemma(stem)), (["other", "lexicon"], "another"):
        [[token]] = next(trained(lexicon=sources, also="lemma").annotate([[stem]], also="lemma"))
        assert token.lemma == expected


def test_update_keeps_the_lexicon_and_may_add_one():
    first = trained(lexicon=write("half", table(STEMS[:350])), also="all")
    more = [[("zz", "NOUN")]]
    assert 0.7 < share_right(hmmtag.train(more, update=first)) < 0.9
    assert share_right(hmmtag.train(more, update=first, lexicon="lexicon")) >= 0.95


def test_crossval_and_raw_text():
    def mean(*flags):
        return json.loads(output("crossval", "corpus", "--folds=2", "--json", *flags))["mean"]

    assert mean() < 0.7 < 0.95 <= mean("--lexicon", "lexicon")
    assert share_right(trained(lexicon="lexicon", unlabelled=[[one] for one in UNSEEN])) >= 0.95


def test_faults_are_reported(models):
    write("faulty", table() + "one\ttwo\tthree\tfour\tfive\n\tno word\tq2\t_\n")
    notes = run("train", "corpus", "--lexicon", "faulty").stderr
    assert f"faulty:{len(STEMS) + 2}: this row has 5 cells" in notes and "skipped: 2" in notes
    assert "almost no word" not in notes
    assert "almost no word" in run("train", TRAIN, "--lexicon", "lexicon").stderr
    with pytest.warns(UserWarning, match="almost no word"):
        hmmtag.train(hmmtag.read_corpus(TEST), lexicon="lexicon")
    assert "words:1: " in error("train", "corpus", "--lexicon", write("words", "a\nb\n"))
    assert "No such file" in error("train", "corpus", "--lexicon", "absent")
    assert "no lexicon" in error("train", "corpus", "--lexicon", models["hmm"])
    assert "no lexicon" in error("inspect", models["hmm"], "--lexicon")
    with pytest.raises(hmmtag.InputError, match="a path"):
        trained(lexicon={"a": ["NOUN"]})


def test_a_damaged_lexicon_is_refused():
    output("train", TRAIN, "--lexicon", DATA / "sample-lexicon.tsv")
    good = Path("model.hmmtag").read_bytes()
    assert "corrupt" in error("tag", "-m", write("bad", good[:-9] + b"?" + good[-8:]))


def test_the_neighbours_choose_among_lemmas():
    def line(text):
        return [(*item.split("/"), "_") for item in text.split()]

    texts = ["he/he/PRON has/have/AUX gone/go/VERB", "he/he/PRON is/be/AUX tall/tall/ADJ"] * 400
    texts += ["he/he/PRON 's/be/AUX tall/tall/ADJ"] * 2 + ["it/it/PRON 's/have/AUX got/get/VERB"]
    texts += ["she/she/PRON ran/run/VERB", "they/they/PRON run/run/VERB"] * 400
    write("corpus", conllu_of(map(line, texts)))
    write("verbs", "word,lemma,tag\nran,run,past\nrun,run,base\nlay,lie,past\nlay,lay,base\n")
    output("train", "corpus", "--also=lemma", "--lexicon=verbs")
    text = "he 's gone\nhe 's tall\nshe lay\nthey lay\n"
    found = records("tag", "--also=lemma", "--format=tokens", "--to=jsonl", stdin=text)
    assert [one["lemmas"][1] for one in found] == ["have", "be", "lie", "lay"]


def test_finding_words():
    draw, letters = random.Random(1), [chr(code) for code in range(0x3041, 0x3051)]
    words = list({"".join(draw.choices(letters, k=draw.randint(3, 5))): 0 for _ in range(1500)})
    sentences = [words[start : start + 5] for start in range(0, len(words), 5)]
    rows = (conllu_of([[(word, word, "X", "_") for word in one]]) for one in sentences[:-20])
    write("corpus", "".join(f"# text = {''.join(one)}\n{row}" for one, row in zip(sentences, rows)))
    write("listed", "".join(f"{word}\tX\n" for word in words))

    def right(tagger):
        found = ([word for word, _ in tagger.tag_text("".join(one))[0]] for one in sentences[-20:])
        return sum(ours == one for ours, one in zip(found, sentences[-20:]))

    trained(lexicon="listed").save("model")
    assert right(trained()) < 5 < 15 < right(hmmtag.load("model"))


def test_a_comma_after_a_headword_is_no_part_of_the_lemma():
    rows = (f"{stem}\t{lemma(stem)},\t{TAG[stem]}\n" for stem in STEMS)
    write("own", "word\tlemma\tpos\n" + "".join(rows))
    [[token]] = next(trained(lexicon=["own"], also="lemma").annotate([UNSEEN[:1]], also="lemma"))
    assert token.lemma == lemma(token.word)
