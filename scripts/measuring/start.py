"""The time and memory of the bundled models, with an empty cache and with a filled one.

With `--against FOLDER`, also those of another release, whose package `hmmtag` is in that folder.
"""

import argparse
import random
import sys
import tempfile
from pathlib import Path

from scripts.corpora import header, prose_in, row
from scripts.measuring.mixed import sentences_of
from scripts.measuring.timing import HMMTAG, Command, cost_of, medians
from scripts.recipes import RECIPES

MIXED = ("en", "de", "fr", "es", "it", "pt", "nl", "pl", "ru")


def work_in(folder: Path) -> dict[str, tuple[list[str], Path]]:
    sentence, mixed, prose = folder / "sentence", folder / "mixed", prose_in(folder)
    sentence.write_text("She promised to back the bill.\n", "utf-8")
    sentences = [one for name in MIXED for one in sentences_of(RECIPES[name].test)]
    random.Random(0).shuffle(sentences)
    mixed.write_text("\n\n".join(sentences), "utf-8")
    return {
        "One sentence": (["-m", "en"], sentence),
        "One sentence, `--also lemma`": (["-m", "en", "--also=lemma"], sentence),
        "Prose": (["-m", "en"], prose),
        "Prose, `--also all`": (["-m", "en", "--also=all"], prose),
        "`-m mixed`, nine test sets": (["-m", "mixed"], mixed),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--against", type=Path)
    parser.add_argument("--only", default="", help="the work whose name starts so")
    arguments = parser.parse_args()
    header("Work", "Run", "Seconds", "Times `import numpy, click`", "MiB")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for work, (options, text) in work_in(folder).items():
            if not work.startswith(arguments.only):
                continue
            tag = [*HMMTAG, "tag", *options]
            empty = f'export HMMTAG_CACHE=$(mktemp -d -p {folder}); exec "$@"'
            commands = {
                "import": Command([sys.executable, "-c", "import numpy, click"]),
                "first": Command(["/bin/sh", "-c", empty, "sh", *tag], text),
                "later": Command(["/usr/bin/env", f"HMMTAG_CACHE={folder}/cache", *tag], text),
            }
            if arguments.against:
                commands["other"] = Command(["/usr/bin/env", "-C", arguments.against, *tag], text)
            cost_of(commands["later"])
            costs = medians(commands, arguments.rounds)
            floor = costs.pop("import").seconds
            for run, (time, memory) in costs.items():
                row(work, run, time, time / floor, round(memory))


if __name__ == "__main__":
    main()
