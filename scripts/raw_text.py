"""Tokenising and tagging the test sets' raw text, scored by UD's `udeval`."""

import re
import subprocess
import sysconfig
import tempfile
from pathlib import Path

from corpora import TREEBANKS, header, row, treebank_path
from timing import HMMTAG

UDEVAL = Path(sysconfig.get_path("scripts")) / "udeval"


def scores(gold: Path, text: str, text_format: str, folder: Path) -> dict[str, float]:
    flags = ["--format", text_format, "--to=conllu", "--dummy-tree", "-o", folder / "tagged"]
    subprocess.run(
        [*HMMTAG, "tag", "-m", folder / "model", *flags], input=text.encode(), check=True
    )
    table = subprocess.check_output([UDEVAL, "-v", gold, folder / "tagged"], text=True)
    return {
        cells[0].strip(): float(cells[3])
        for line in table.splitlines()[2:]
        if (cells := line.split("|"))
    }


def main(folder: Path) -> None:
    header("Treebank", "Words F1", "UPOS F1", "Sentences F1, as prose")
    for name, (treebank, column) in TREEBANKS.items():
        if column == "upos":
            subprocess.run(
                [*HMMTAG, "train", treebank_path(treebank, "train"), "-o", folder / "model"],
                check=True,
            )
            gold = treebank_path(treebank, "test")
            # A paragraph mark gives an empty line.
            lines = re.findall(
                r"^# (?:text = ?(.*)|newpar.*|newdoc.*)",
                gold.read_text(encoding="utf-8"),
                re.MULTILINE,
            )
            by_line, as_prose = (
                scores(gold, "\n".join(lines), kind, folder) for kind in ("lines", "text")
            )
            row(name, by_line["Words"], by_line["UPOS"], as_prose["Sentences"])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
