"""`search` and `count`: their time beside `tag` and `convert`, and how well `NP` finds phrases."""

import subprocess
import tempfile
from pathlib import Path

import conllu

import hmmtag
from hmmtag.corpus.query.patterns import parsed
from hmmtag.sentences import tagged_batches
from scripts.corpora import corpus_path, header, prose_in, row
from scripts.measuring.timing import HMMTAG, Command, medians

TREEBANKS = {"en": "en_ewt", "de": "de_gsd", "fr": "fr_gsd", "pl": "pl_pdb", "zh": "zh_gsd"}
NOUNS = ("NOUN", "PROPN")
INSIDE = ("amod", "compound", "flat")  # the relations by which a word belongs to its noun


def base_phrases(sentence: conllu.TokenList) -> set[tuple[int, int]]:
    """Each noun that belongs to no other, with the unbroken run of words that belong to it."""
    words = [word for word in sentence if isinstance(word["id"], int)]

    def noun_of(at: int) -> int:
        word = words[at]
        belongs = word["deprel"].partition(":")[0] in INSIDE and word["upos"] in (*NOUNS, "ADJ")
        return noun_of(word["head"] - 1) if belongs and word["head"] else at

    nouns, phrases = list(map(noun_of, range(len(words)))), set()
    for at in (at for at, word in enumerate(words) if word["upos"] in NOUNS and nouns[at] == at):
        start, stop = at, at + 1
        while start and nouns[start - 1] == at:
            start -= 1
        while stop < len(words) and nouns[stop] == at:
            stop += 1
        phrases.add((start, stop))
    return phrases


def print_noun_phrases(treebanks: dict[str, str], part: str) -> None:
    header("Treebank", "Precision", "Recall")
    for language, name in treebanks.items():
        trees = conllu.parse(corpus_path(f"ud/{name}-ud-{part}.conllu").read_text(encoding="utf-8"))
        gold, found, offset = set(), set(), 0
        for tree in trees:
            gold |= {(offset + start, offset + stop) for start, stop in base_phrases(tree)}
            offset += sum(isinstance(word["id"], int) for word in tree)
        offset = 0
        for batch in tagged_batches(hmmtag.load(language).tag_sents(trees), "upos"):
            matches = parsed("NP").matches(
                batch._replace(languages=[language] * len(batch.lengths))
            )
            found |= set(zip(*((places + offset).tolist() for places in matches)))
            offset += batch.size
        right = len(gold & found)
        row(name, 100 * right / len(found), 100 * right / len(gold))


def print_times(folder: Path) -> None:
    header("Input", "Command", "Seconds", "Times the first", "MiB")
    inputs = {
        "prose": (prose_in(folder), ["tag", "--also=lemma"]),
        "CoNLL-U": (corpus_path("ud/en_ewt-ud-train.conllu"), ["convert"]),
    }
    for kind, (path, first) in inputs.items():
        commands = [first, ["search", "ADJ+ woman"], ["search", "NP", "--to=csv"], ["count"]]
        commands.append(["count", "--pattern=NP", "--by=doc", "--keywords"])
        runs = {" ".join(one): Command([*HMMTAG, *one, path, "-m", "en"]) for one in commands}
        costs = medians(runs, rounds=3)
        for name, (seconds, memory) in costs.items():
            row(kind, name, seconds, seconds / costs[" ".join(first)].seconds, round(memory))


def print_corrections(folder: Path) -> None:
    """The checked sentences are the prose's own first ones, so that all of them apply."""
    tag, checked = [*HMMTAG, "tag", prose_in(folder), "-m", "en"], folder / "checked.conllu"
    sentences = subprocess.check_output([*tag, "--to=conllu", "--also=lemma"]).split(b"\n\n")
    checked.write_bytes(b"\n\n".join([*sentences[:10_000], b""]))
    runs = {"without": Command(tag), "with": Command([*tag, "--corrections", checked])}
    header("10,000 corrections", "Seconds", "MiB")
    for name, (seconds, memory) in medians(runs, rounds=3).items():
        row(name, seconds, round(memory))


if __name__ == "__main__":
    print_noun_phrases(TREEBANKS, "test")
    with tempfile.TemporaryDirectory() as scratch:
        print_times(Path(scratch))
        print_corrections(Path(scratch))
