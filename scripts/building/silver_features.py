"""Silver text with features, from the teacher that a recipe names.

A teacher takes up to an hour, so its work is kept in build/silver. $TEACHER_PYTHON may name a
Python that has spaCy and its model, or PyTorch and Transformers.
"""

import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from scripts.corpora import corpus_path
from scripts.recipes import DATA, RECIPES, TABLE, Recipe

FOLDER = Path(os.environ.get("HMMTAG_SILVER", DATA.parent / "build" / "silver"))
PYTHON = os.environ.get("TEACHER_PYTHON", sys.executable)


def with_features(recipe: Recipe, write_treebank: Callable[[Recipe, str, Path], Path]) -> Path:
    path, name = FOLDER / f"{recipe.name}.tsv", recipe.feature_teacher
    if path.exists():
        return path
    FOLDER.mkdir(parents=True, exist_ok=True)
    silver, unfinished = corpus_path(f"silver/{recipe.name}.tsv.xz"), path.with_suffix(".part")
    if name in TABLE["teachers"]:
        teacher = FOLDER / f"{name}.pt"
        if not teacher.exists():
            lessons = (one.split("=") for one in TABLE["teachers"][name]["files"])
            files = [
                f"{code}={write_treebank(RECIPES[code], file, FOLDER)}" for code, file in lessons
            ]
            passes = TABLE["teachers"][name]["passes"]
            _run("teacher", "train", teacher, "--features", f"--passes={passes}", *files)
        unfinished.write_bytes(_run("teacher", "tag", teacher, recipe.name, silver))
    else:
        _run("spacy_teacher", name, silver, unfinished)
    return unfinished.rename(path)


def _run(script: str, *arguments: object) -> bytes:
    command = [PYTHON, "-m", f"scripts.building.{script}", *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, cwd=DATA.parent).stdout
