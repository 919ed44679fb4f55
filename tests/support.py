"""Paths and helpers that the tests share."""

import json
import math
import os
import random
import re
import subprocess
import sys
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from launcher import TIME_LIMIT, launch

from hmmtag.corpus.batch import Batch
from hmmtag.sentences import tagged_batches

ROOT = Path(__file__).resolve().parent.parent
DATA, CASES = ROOT / "data", ROOT / "tests" / "cases"
TRAIN, TEST, PROSE = (DATA / f"sample-{n}" for n in ("train.conllu", "test.conllu", "text.txt"))
EXAMPLES = ROOT / "hmmtag" / "data" / "examples"
CORPORA = Path(os.environ.get("HMMTAG_CORPORA", ROOT.parent / "shared" / "corpora"))
HMMTAG = [sys.executable, "-m", "hmmtag"]
METHODS = ["hmm", "tnt", "baseline", "maxent", "memm", "bidirectional", "crf"]

needs_corpora = pytest.mark.skipif(
    not CORPORA.is_dir(), reason="the public corpora are absent; set HMMTAG_CORPORA"
)


def treebank(name, part):
    return CORPORA / "ud" / f"{name}-ud-{part}.conllu"


def _finish(arguments, data, env=None):
    arguments = list(map(str, arguments))
    if env or sys.platform != "linux":  # Python itself reads some variables, as it starts
        settings = {"capture_output": True, "env": os.environ | (env or {}), "timeout": TIME_LIMIT}
        return subprocess.run([*HMMTAG, *arguments], input=data, **settings)
    return launch(arguments, data)


def run(*arguments, stdin="", code=0, env=None):
    """Run the real command, check its exit code, and return the finished process."""
    done = _finish(arguments, stdin.encode() if isinstance(stdin, str) else stdin, env)
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert "Traceback" not in done.stderr and "Warning:" not in done.stderr, done.stderr
    assert done.returncode == code, done.stderr
    return done


def output(*arguments, **options):
    return run(*arguments, **options).stdout


def records(*arguments, **options):
    return [json.loads(line) for line in output(*arguments, **options).split("\n")[:-1]]


def error(*arguments, code=1, **options):
    """The one line that a failing command prints."""
    (line,) = run(*arguments, "-q", code=code, **options).stderr.splitlines()
    assert line.startswith("hmmtag: error: ")
    return line


def write(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def tagged(text):
    """Sentences from lines of word/TAG."""
    lines = text.strip().split("\n")
    return [[tuple(token.rsplit("/", 1)) for token in line.split()] for line in lines]


def conllu_of(sentences):
    """From sentences of (word, lemma, tag, features)."""
    return "".join(
        "".join(
            f"{n}\t{word}\t{lemma}\t{tag}\t_\t{feats}\t_\t_\t_\t_\n"
            for n, (word, lemma, tag, feats) in enumerate(sentence, 1)
        )
        + "\n"
        for sentence in sentences
    )


def words_of(sentences):
    return [[word for word, _ in sentence] for sentence in sentences]


def random_corpus(seed, tags="ABC", sentences=25):
    """Ambiguous words, some of them rare or capitalised."""
    draw = random.Random(seed)
    words = ["a", "be", "Cat", "dog", "eel"] * 6 + [f"w{n}s" for n in range(12)] + ["Qa", "Qb"]
    return [
        [(draw.choice(words), draw.choice(tags)) for _ in range(draw.randint(1, 6))]
        for _ in range(sentences)
    ]


def batch_of(sentences):
    """From lists of (word, tag)."""
    return Batch.joined(list(tagged_batches(sentences, None)))


def long_text():
    """More than one batch, with words that only some workers will have seen."""
    return write(
        "text", "".join(f"The zorb{n}s don't back it, e.g. {'x' * 150}. " for n in range(12_000))
    )


def cases_in(file, failing=()):
    """A test for each case. One that is listed as `failing` must fail, so the list stays true."""
    cases = json.loads((CASES / file).read_text(encoding="utf-8"))
    assert cases.keys() >= set(failing)
    fails = pytest.mark.xfail(strict=True, raises=(AssertionError, KeyError))
    marked = [
        pytest.param(cases[name], id=name, marks=[fails] * (name in failing)) for name in cases
    ]
    return pytest.mark.parametrize("case", marked)


def check_case(case):
    """Run one of the cases in a file such as cases/prose.json, and check all that it states."""
    text = re.sub(r"\{(\d+)\*(.*?)\}", lambda found: int(found[1]) * found[2], case.get("text", ""))
    data, options = text.encode(case.get("encoding", "utf-8")), case.get("options", [])
    source = write(case["file"], data) if "file" in case else "-"
    source = CASES / case["path"] if "path" in case else source
    options = [*options, "--also=all"] if {"lemmas", "feats"} & case.keys() else options
    if "dictionary" in case:
        options = [*options, "--dictionary", write("dictionary.tsv", case["dictionary"])]
    done = _finish(["tag", "--to=jsonl", source, *options], data)
    notes = done.stderr.decode()
    assert "Traceback" not in notes and case.get("note_mentions", "") in notes, notes
    assert "note_lacks" not in case or case["note_lacks"] not in notes, notes
    if "refused" in case:
        assert done.returncode == 1 and case["refused"] in notes, notes
        return
    assert done.returncode == 0 or case.get("words") == [], notes
    found = list(map(json.loads, done.stdout.splitlines()))

    def values(key):
        return [pair for one in found for pair in zip(one["words"], one[key])]

    # A contraction's words are not its text, so that is cut from the source by their spans.
    cut = (text[one["spans"][0][0] : one["spans"][-1][1]] for one in found)
    is_plain = source == "-" and not re.match(r"[<{]|\w+,\w", text)
    texts = cut if is_plain else ("".join(one["words"]) for one in found)
    for key in {"sentences", "has_sentences"} & case.keys():
        texts = ["".join(one.split()) for one in texts]
        expected = ["".join(one.split()) for one in case[key]]
        assert texts == expected if key == "sentences" else set(texts) >= set(expected), texts
    words = [word for word, _ in values("tags")]
    assert set(words) >= set(case.get("words", ())), words
    assert set(words).isdisjoint(case.get("absent", ())), words
    assert all(words.count(word) == n for word, n in case.get("counts", {}).items()), words
    for key in "tags", "lemmas":
        for word, right in case.get(key, {}).items():
            assert dict(values(key))[word] in ([right] if isinstance(right, str) else right), (
                values(key)
            )
    for word, tags in case.get("tags_in_order", {}).items():
        assert [tag for other, tag in values("tags") if other == word] == tags
    for word, feature in case.get("feats", {}).items():
        assert feature in dict(values("feats"))[word].split("|")
    for word, span in case.get("spans", {}).items():
        assert dict(values("spans"))[word] == span
    for word, row in case.get("rows", {}).items():
        assert [one["row"] for one in found if word in one["words"]] == [row]
    for word, language in case.get("languages", {}).items():
        assert {one["language"] for one in found if word in one["words"]} == {language}


def all_paths(model, words):
    """Every tag sequence with its log probability, by multiplying the model's two factors."""
    scores, numbers, _ = model.lattice(Batch.of([words]), math.inf)
    offsets, tag = scores.candidates[:2]
    paths = {}
    for path in product(*(range(offsets[n], offsets[n + 1]) for n in numbers)):
        padded = np.array([0, 0, *path, 0])
        score = np.sum(model.factors(scores, padded[:-2], padded[1:-1], padded[2:]))
        names = tuple(model.tags[model.states.tag[tag[c]]] for c in path)
        assert names not in paths
        paths[names] = score - sum(model.word_costs(words))
    return paths
