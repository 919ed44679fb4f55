"""Checked sentences hold wherever their text recurs."""

import json
import re
from pathlib import Path

import conllu
import pytest
from support import TEST, error, output, records, run, tagged, write

import hmmtag


def checked(text, name="checked.conllu"):
    """From lines of word/TAG, in which ~ stands for a space inside a word."""
    rows = (
        "".join(
            f"{at}\t{word.replace('~', ' ')}\t_\t{tag}" + "\t_" * 6 + "\n"
            for at, (word, tag) in enumerate(sentence, 1)
        )
        for sentence in tagged(text)
    )
    return f"--corrections={write(name, ''.join(one + chr(10) for one in rows))}"


def cuts(text, *options):
    return [one["words"] for one in records("tag", "--to=jsonl", *options, stdin=text)]


def test_cuts_tags_and_spans_are_as_checked():
    option = checked("I/PRON love/_ New~York/X pizza/X s/X ./X\nNever/X here/X")
    text = "Hello there. I love New\nYork pizzas. It is good."
    done = run("tag", "--to=jsonl", "--also=lemma", option, stdin=text)
    assert "1 applied, 1 not found" in done.stderr
    _, found, last = records("tag", "--to=jsonl", "--also=lemma", option, stdin=text)
    assert found["tags"] == ["PRON", "VERB", *"XXXX"] and found["lemmas"][1] == "love"
    assert [text[a:b] for a, b in found["spans"]] == ["I", "love", "New\nYork", "pizza", "s", "."]
    assert last["tags"][0] == "PRON"
    assert "\tpizza\t_\tX\t_\t_\t_\t_\t_\tSpaceAfter=No" in output(
        "tag", "--to=conllu", option, stdin=text
    )
    assert (
        records("search", "X+", option, "--to=jsonl", stdin=text)[0]["match"] == "New York pizzas."
    )


def test_a_run_splits_or_joins_but_covers_whole_sentences():
    option = checked("Yes/X ./X\nGo/X home/X\nI/X said/X\nIt/X rained/X ./X We/X left/X ./X")
    assert cuts("Go home I said", option) == [["Go", "home"], ["I", "said"]]
    assert len(cuts("It rained. We left.", option)) == 1
    assert "/X" not in output("tag", option, stdin="Go home now\n\nIt rained. We left early.")
    table = "id,text\n1,It rained.\n2,We left.\n"
    assert len(cuts(table, option)) == 2
    lines = output("tag", option, "--format=lines", stdin="\nGo home I said\n\nYes.\n")
    assert lines == "\nGo/X home/X\nI/X said/X\n\nYes/X ./X\n"


def test_a_later_one_wins():
    first, second = checked("Go/X ./X", "a.conllu"), checked("Go./SYM", "b.conllu")
    assert output("tag", first, second, stdin="Go.") == "Go./SYM\n"
    assert output("tag", second, first, stdin="Go.") == "Go/X ./X\n"


@pytest.mark.parametrize("to", ["slash", "vertical", "csv", "vrt", "tei", "counts", "conllu"])
def test_every_format_has_them(to):
    option = checked("Er/SYM ging/SYM zum/SYM Zug/SYM ./SYM")
    assert "SYM" in output("tag", "-m", "mixed", option, "--to", to, stdin="Er ging zum Zug.")


def test_xml_is_recut_in_place():
    xml = "<TEI><text><p>We like <hi>New</hi> York pizzas.</p><p>R&amp;D</p></text></TEI>"
    option = checked("We/X like/X New~York/X pizza/X s/X ./X\nR/X &/X D/X")
    written = output("tag", write("a.xml", xml), "--to=tei", option)
    assert re.sub("</?(w|pc)( [^>]*)?>", "", written) == xml
    assert "><hi>New</hi> York</w>" in written and ">pizza</w><w" in written


def test_a_treebank_keeps_its_other_columns():
    gold = TEST.read_text(encoding="utf-8")
    changed = gold.replace("\tNOUN\t", "\tX\t")
    option = f"--corrections={write('c.conllu', changed)}"
    assert output("tag", TEST, option) == changed
    assert not output("search", "NOUN", TEST, option) and output("search", "NOUN", TEST)
    text = " ".join(one.metadata["text"] for one in conllu.parse(gold))
    assert cuts(text, option) == cuts(gold)


def test_the_library_takes_a_path_or_token_lists(english):
    checked("It/X rained/X ./X")
    for given in "checked.conllu", conllu.parse(output("convert", "checked.conllu")):
        ((first, second),) = english.annotate(["It rained. We left."], corrections=given)
        assert (first[1].tag, first[1].start, second[1].tag) == ("X", 3, "VERB")
    assert "no tagged words" in error("tag", "--corrections", write("a.txt", "Go home now."))


def test_a_weight_counts_as_so_many_copies(models):
    new = tagged("The/DET ferry/VERB left/ADJ")
    base = hmmtag.load(models["hmm"])
    weighted, copied = hmmtag.train(new, update=base, weight=7), hmmtag.train(new * 7, update=base)
    assert weighted.score(["The", "ferry"]) == pytest.approx(copied.score(["The", "ferry"]))
    checked("The/DET ferry/VERB left/ADJ")
    done = run("train", "checked.conllu", "--update", models["hmm"], "--weight=50")
    assert "3 of 3 new words" in done.stderr
    assert "--update" in error("train", "checked.conllu", "--weight=2", code=2)


def test_an_empty_xpos_is_missing_and_no_value():
    rows = "1\tDogs\t_\tNOUN\t{}\t_\t_\t_\t_\n2\t{}\t_\tVERB\t{}\t_\t_\t_\t_\n\n"
    write("a.conllu", rows.format("NNS\tNumber=Plur", "bark", "VBP\tTense=Pres") * 30)
    write("b.conllu", rows.format("NNS\t_", "crowns", "_\t_"))
    output("train", "a.conllu", "--also=all", "-o", "a.hmmtag")
    output("train", "b.conllu", "--update=a.hmmtag", "--weight=100")
    assert "\t_" not in output("tag", "--also=all", stdin="Dogs crowns")


def test_two_annotators_are_aligned_and_their_disagreements_listed():
    gold = write("a.txt", "a/N b/N c/V d/V can't/V e/N f/N g/V h/V\n")
    other = write("b.txt", "a/N b/V c/V d/V ca/V n't/N e/N f/N g/V h/V\n")
    done = run("eval", gold, "--predicted", other, "--json", "--errors=e.csv")
    # Of 8 words, 7 agree; by chance (4·3 + 4·5) / 64 would.
    assert json.loads(done.stdout)["kappa"] == pytest.approx((7 / 8 - 0.5) / 0.5)
    assert "1 of the gold's and 2 of this file's are left out" in done.stderr
    rows = Path("e.csv").read_text(encoding="utf-8-sig").splitlines()
    assert rows == [
        "sent_id,position,word,gold,predicted,left,right",
        "1,2,b,N,V,a,c d can't e f g h",
    ]
