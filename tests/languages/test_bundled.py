"""What the bundled models give a user, and whom they credit."""

import json
import re
import tomllib
import zlib

import pytest
from support import CASES, DATA, ROOT, cases_in, check_case, output

import hmmtag
from hmmtag.languages import BUNDLED
from hmmtag.storage import locations
from scripts.building import corrections
from scripts.measuring import everyday
from scripts.recipes import RECIPES

NOTICE = " ".join((locations.PRETRAINED / "NOTICE").read_text(encoding="utf-8").split())


@pytest.mark.parametrize("model", sorted(path.stem for path in everyday.FOLDER.glob("*.tsv")))
def test_everyday_sentences(model):
    assert everyday.share_right(model) >= (86 if model == "zh" else 95)


@cases_in("languages.json", failing=["da irregular lemmas"])
def test_a_case_of_one_language(case):
    check_case(case)


def test_no_model_trains_on_the_cases_or_on_its_test_set():
    def runs_of_four(text):
        words = re.findall(r"\w+", text.lower())
        return set(zip(words, words[1:], words[2:], words[3:]))

    cases = "".join(path.read_text("utf-8") for path in everyday.FOLDER.glob("*.tsv"))
    cases += (CASES / "languages.json").read_text("utf-8")
    runs = runs_of_four(cases)
    for path in (DATA / "sentences").glob("*.conllu"):
        texts = re.findall("^# text = (.*)", path.read_text("utf-8"), re.MULTILINE)
        texts = [text for text in texts if " " in text or not text.isalpha()]  # bar lone words
        assert texts and not [text for text in texts if text in cases or runs_of_four(text) & runs]
    assert not [recipe for recipe in RECIPES.values() if recipe.test in recipe.labelled]


def test_the_catalogue_credits_every_source_and_has_its_terms():
    listed = {one["name"]: one for one in json.loads(output("models", "--json"))}
    assert list(listed) == list(BUNDLED) == list(RECIPES)
    metadata = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["license"]
    for name, recipe in RECIPES.items():
        assert len(listed[name]["sources"]) == len(recipe.sources())
        for source, shown in zip(recipe.sources(), listed[name]["sources"]):
            assert shown["licence"] == source.licence and "NC" not in source.licence
            assert f"{source.name}, by {source.by} ({source.licence})" in NOTICE
            assert source.spdx in ["", *metadata.split(" AND ")]
            for file in source.terms.split():
                assert (locations.PRETRAINED / "licences" / file).stat().st_size > 100
    assert re.search(r"^de .*STTS", output("models"), re.MULTILINE) and "Lefff" not in output(
        "models"
    )
    table = output("models", "--licences")
    assert re.search(r"^fr .*LGPL-LR", table, re.MULTILINE) and "Lefff" in table


@pytest.mark.parametrize("name", BUNDLED)
def test_a_model_is_as_listed_and_holds_no_address(name):
    content, loaded = (locations.PRETRAINED / f"{name}.hmmtag").read_bytes(), locations.load(name)
    catalogue = json.loads((locations.PRETRAINED / "models.json").read_text("utf-8"))
    (listed,) = [one for one in catalogue if one["name"] == name]
    assert len(content) < 5_000_000 and listed["also"] == list(loaded.layers.names)
    if "xpos" in loaded.layers.names:
        assert bool(listed["xpos"]) == bool(loaded.layers.morphology.xpos_tags)
    assert listed["lexicon"] == (loaded.lexicon.form_count if loaded.lexicon else 0)
    assert all(source["name"] in loaded.notice for source in listed["sources"])
    for packed in content, *loaded.layers.packed.values():
        body = zlib.decompressobj().decompress(bytes(packed).partition(b"\n")[2])
        strings = re.findall(r'"((?:[^"\\]|\\.)*+)"', body.partition(b"\n")[0].decode())
        address = re.compile(r"\w@\w|://|www\.|\w\.(?:com|org|net|gov|edu)\b|\d{3}[-./]\d{4}")
        words = {word for text in strings for word in re.split(r"\\[nt]| ", text)}
        for word in filter(address.search, words):
            assert not re.search(r"[^\Wxyz01_]", corrections.COMMON_PARTS.sub("", word).lower()), (
                word
            )


def test_masking_keeps_an_address_s_shape_and_the_text_in_step():
    sentence = "# text = Ann.Lee@mill.com 555-2368\n1\tAnn.Lee@mill.com\t_\tX\n2\t555-2368\t_\tNUM"
    [masked] = corrections.mask_addresses([sentence], [])
    address, number = r"([XYZ][xyz]{2}\.[XYZ][xyz]{2}@[xyz]{4}\.com)", r"([01]{3}-[01]{4})"
    assert re.match(rf"# text = {address} {number}\n1\t\1\t_\tX\n2\t\2\t", masked)


@pytest.mark.parametrize(
    ("form", "given", "tag", "lemma"),
    [
        ("Regeringsleden", "regering_lid", "NOUN", "regeringslid"),
        ("ex-slaven", "ex_slaaf", "NOUN", "ex-slaaf"),
        ("opgebeld", "op_bellen", "VERB", "opbellen"),
        ("belt", "op_bellen", "VERB", "bellen"),
    ],
)
def test_the_lemma_of_a_dutch_compound_is_a_word(form, given, tag, lemma):
    [joined] = corrections.join_compound_lemmas([f"1\t{form}\t{given}\t{tag}"], [])
    assert joined.split("\t")[2] == lemma


def test_an_address_that_is_masked_already_stays_as_it_is():
    sentence = "1\t@xxxxxx\t@xxxxxx\tX\n2\thttp://xxxxxx\thttp://xxxxxx\tSYM"
    assert corrections.mask_addresses([sentence], []) == [sentence]


@pytest.mark.parametrize("name", ["de", "en", "es", "pl", "sv"])
def test_an_emoji_that_training_lacked_is_a_symbol(name):
    assert hmmtag.load(name).tag(["OK", "🦊", "!!"])[1:] == [("🦊", "SYM"), ("!!", "PUNCT")]


def test_a_second_treebank_follows_the_first_only_in_tags_that_the_first_never_gives():
    def sentence(*tags):
        return "\n".join(f"1\tas\tas\t{tag}" for tag in tags)

    first = [sentence(*["SCONJ"] * 9, "ADV")]
    followed = corrections.follow_tags_of_first_treebank([sentence("ADP", "ADV")], first)
    assert followed == [sentence("SCONJ", "ADV")]


@pytest.mark.parametrize(
    ("name", "sentences"),
    [
        ("it", ["Marco dorme.", "Bella idea.", "Torno con gli amici.", "Camere pulite."]),
        ("en", ["Marco sleeps.", "Good idea.", "I came with friends.", "Clean rooms."]),
    ],
)
def test_short_sentences_are_kept_apart(name, sentences):
    assert len(hmmtag.load(name).tag_text(" ".join(sentences))) == len(sentences)


@pytest.mark.parametrize(
    ("name", "token", "words"),
    [
        ("it", "Mangiala", "Mangia la"),
        ("es", "Cómpralas", "Compra las"),
        ("it", "Marsala", "Marsala"),
    ],
)
def test_a_capital_does_not_rule_out_clitics(name, token, words):
    assert [word for word, _ in hmmtag.load(name).tag_text(token)[0]] == words.split()
