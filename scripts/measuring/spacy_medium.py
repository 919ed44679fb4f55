"""spaCy's medium models beside the bundled ones, on the same gold words and one core.

$SPACY_PYTHON may name a Python that has spaCy and the models; conda-forge has them.
"""

import json
import os
import subprocess
import sys
import time
from itertools import islice

import hmmtag
from scripts.corpora import corpus_path, gold_of, header, per_second, row, scores_of, words_of
from scripts.recipes import RECIPES

LANGUAGES = ["en", "da", "de", "es", "fr", "it", "nb", "nl", "pl", "pt", "sv"]
# It parses nothing and finds no names, since hmmtag does neither.
PEER = """
import json, sys, time, spacy
nlp = spacy.load(sys.argv[1], exclude=["parser", "ner", "senter"])
docs = [spacy.tokens.Doc(nlp.vocab, words) for words in json.load(sys.stdin)]
start = time.perf_counter()
tokens = [(t.pos_, t.lemma_, str(t.morph) or "_") for doc in nlp.pipe(docs) for t in doc]
json.dump([time.perf_counter() - start, tokens], sys.stdout)
"""


def run_both(name: str, sentences: list[list[str]]) -> list[tuple[float, list]]:
    """For hmmtag and then spaCy: the seconds after loading, and each word's three values."""
    tagger = hmmtag.load(name)
    list(tagger.annotate(["a"], also="all"))
    start = time.perf_counter()
    documents = tagger.annotate(sentences, also="all")
    ours = [(one.tag, one.lemma, one.feats) for (sentence,) in documents for one in sentence]
    seconds = time.perf_counter() - start
    model = f"{name}_core_{'web' if name == 'en' else 'news'}_md"
    command = [os.environ.get("SPACY_PYTHON", sys.executable), "-c", PEER, model]
    done = subprocess.run(command, input=json.dumps(sentences), capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return [(seconds, ours), json.loads(done.stdout)]


def accuracy(names: list[str]) -> None:
    header("hmmtag / spaCy", "UPOS", "Lemmas", "Features")
    for name in names:
        gold = gold_of(corpus_path(f"ud/{RECIPES[name].test}.conllu"))
        runs = run_both(name, gold.by_sentence(gold.words.tolist()))
        pairs = zip(*(scores_of(tokens, gold) for _, tokens in runs))
        row(f"`{name}`", *(f"{ours:.2f} / {theirs:.2f}" for ours, theirs in pairs))


def speed(names: list[str]) -> None:
    """On running text, since a test set is so short that nearly all its words are new."""
    header("Words a second", "hmmtag", "spaCy")
    for name in names:
        corpus = hmmtag.read_corpus(corpus_path(f"silver/{name}.tsv.xz"))
        sentences = words_of(list(islice(corpus, 10_000)))
        runs = run_both(name, sentences)
        row(f"`{name}`", *(per_second(len(tokens), seconds) for seconds, tokens in runs))


if __name__ == "__main__":
    accuracy(LANGUAGES)
    speed(["en", "de"])
