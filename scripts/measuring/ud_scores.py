"""Tagging that is scored by UD's own `udeval`."""

import subprocess
import sysconfig
import tempfile
from pathlib import Path

from scripts.measuring.timing import HMMTAG

UDEVAL = Path(sysconfig.get_path("scripts")) / "udeval"


def ud_scores(gold: Path, model: Path | str, text: str, *flags: str) -> dict[str, float]:
    """The F1 in each of udeval's rows, for what `hmmtag tag` makes of the text."""
    with tempfile.TemporaryDirectory() as folder:
        tagged = Path(folder) / "tagged.conllu"
        command = [*HMMTAG, "tag", "-m", model, "--dummy-tree", "-o", tagged, *flags]
        subprocess.run(command, input=text.encode(), check=True)
        table = subprocess.check_output([UDEVAL, "-v", gold, tagged], text=True)
    rows = [line.split("|") for line in table.splitlines()[2:]]
    return {cells[0].strip(): float(cells[3]) for cells in rows}
