"""How `-m mixed` does on the test sets' sentences, shuffled together with a paragraph for each."""

import json
import random
import re
import resource
import subprocess
import sys
import time
from collections import Counter

from scripts.corpora import corpus_path
from scripts.recipes import RECIPES

SHORT = 20  # characters; a shorter sentence is counted apart, since it may not show its language


def sentences_of(file: str) -> list[str]:
    text = corpus_path(f"ud/{file}.conllu").read_text(encoding="utf-8")
    words = (re.findall(r"(?m)^[0-9]+\t([^\t]+)", rows) for rows in text.strip().split("\n\n"))
    return re.findall("(?m)^# text = (.*)", text) or list(map(" ".join, words))


def tag(model: str, sentences: list[str]) -> tuple[float, str]:
    """The seconds that it took, and the output."""
    command = [sys.executable, "-m", "hmmtag", "tag", "-q", "-m", model, "--format=lines"]
    start = time.perf_counter()
    text = "\n\n".join(sentences)
    output = subprocess.check_output([*command, "--to=jsonl"], input=text, encoding="utf-8")
    return time.perf_counter() - start, output


def main() -> None:
    texts = {name: sentences_of(one.test) for name, one in RECIPES.items() if one.column == "upos"}
    pairs = [(name, sentence) for name, sentences in texts.items() for sentence in sentences]
    random.Random(0).shuffle(pairs)
    apart = sum(tag(name, sentences)[0] for name, sentences in texts.items())
    seconds, output = tag("mixed", [sentence for _, sentence in pairs])
    answers = output.removesuffix("\n").split("\n")[::2]  # each blank line gets an empty one
    found = [json.loads(line)["language"] for line in answers]
    for least in 0, SHORT:
        judged = [
            (name, guess)
            for (name, text), guess in zip(pairs, found, strict=True)
            if len(text) >= least
        ]
        errors = Counter(pair for pair in judged if pair[0] != pair[1])
        share = 1 - errors.total() / len(judged)
        print(f"From {least} characters: {share:.2%} of {len(judged):,}; {errors.most_common(6)}")
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(f"{seconds / apart:.2f} times the time of each language apart, in {peak:.0f} MiB")


if __name__ == "__main__":
    main()
