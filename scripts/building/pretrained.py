"""Make the bundled models, or only those named, by running `hmmtag train` on their recipes.

Git keeps every copy of a model, so commit one only when it has changed.
"""

import json
import subprocess
import sys
import tempfile
import textwrap
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import hmmtag
from hmmtag.pipeline import language_id
from hmmtag.storage import locations
from scripts.building import corrections, ordbank
from scripts.building.penn_silver import write_with_xpos
from scripts.building.silver_features import with_features
from scripts.corpora import corpus_path, lexicon_path
from scripts.recipes import DATA, LICENCE, RECIPES, TABLE, Recipe, Source, treebank_of

CATALOGUE = locations.PRETRAINED / "models.json"
SILVER = "Text was model-labelled by a fine-tuned FacebookAI/xlm-roberta-base (MIT licence)."
CLOSED_CLASS_SHARE = 1e-4  # of running words, for each; news has too few of "you" and "hello"


def sentences_of(file: str) -> list[str]:
    return corpus_path(f"ud/{file}.conllu").read_text(encoding="utf-8").strip("\n").split("\n\n")


def write_corrected(recipe: Recipe, file: str, folder: Path, masks: bool = True) -> Path:
    """Writes a treebank's file into the folder, in the conventions of the model."""
    sentences = sentences_of(file)
    is_first = treebank_of(file) == treebank_of(recipe.labelled[0])
    first = [] if is_first else sentences_of(recipe.labelled[0])
    for name in [*recipe.corrections, *["mask_addresses"] * masks]:
        sentences = getattr(corrections, name)(sentences, first)
    path = folder / f"{file}.conllu"
    path.write_text("\n\n".join(sentences) + "\n\n", encoding="utf-8")
    return path


def train(recipe: Recipe, corpus: list[Path], folder: Path, *options: object) -> Path:
    """Trains on the corpus and the recipe's texts. Returns the model's file, in the folder."""
    path = folder / "model.hmmtag"
    arguments = [*corpus, *recipe.sentences, "--column", recipe.column, *options, "-o", path]
    if recipe.abbreviations.exists():
        arguments += ["--abbreviations", recipe.abbreviations]
    for name in recipe.raw:
        raw = "raw" if name.startswith("en-") else "raw-other"
        arguments += ["--unlabelled", corpus_path(f"{raw}/{name}.txt.gz")]
    if recipe.silver:
        arguments += ["--silver", silver_for(recipe, corpus, folder)]
    if recipe.states:
        arguments += ["--states", recipe.states]
    command = [sys.executable, "-m", "hmmtag", "train", "-q", *map(str, arguments)]
    subprocess.run(command, check=True)
    return path


def lexicon_options(recipe: Recipe, folder: Path) -> list[str]:
    paths = [path for path in (recipe.closed_classes, recipe.open_classes) if path.exists()]
    for name in recipe.lexicons:
        path = ordbank.write_lexicon(folder) if name == "nb-ordbank" else lexicon_path(name)
        for change in recipe.lexicon_corrections:
            path = getattr(corrections, change)(path, folder)
        paths.append(path)
    return [f"--lexicon={path}" for path in paths]


def silver_for(recipe: Recipe, corpus: list[Path], folder: Path) -> Path:
    path = corpus_path(f"silver/{recipe.name[:2]}.tsv.xz")
    if recipe.feature_teacher:
        return with_features(recipe, write_corrected)
    if recipe.column == "upos":
        return path
    if not (folder / "silver.tsv").exists():
        lexicons = list(map(lexicon_path, recipe.lexicons))
        write_with_xpos(path, corpus, lexicons, folder / "silver.tsv")
    return folder / "silver.tsv"


def credit(source: Source) -> str:
    return f"{source.name}, by {source.by} ({source.licence})."


def build(recipe: Recipe, folder: Path = locations.PRETRAINED) -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        corpus = [write_corrected(recipe, file, scratch) for file in recipe.labelled]
        trained = train(recipe, corpus, scratch, "--also=all", *lexicon_options(recipe, scratch))
        sources = " ".join(map(credit, recipe.sources()))
        notice = (
            f"{LICENCE}, apart from its lexicons, which keep their own licences. From: {sources}"
        )
        notice += " The raw text was model-labelled." * bool(recipe.raw)
        notice += f" {SILVER}" * bool(recipe.silver)
        if recipe.feature_teacher in TABLE["teachers"]:
            notice += " So were its features."
        elif recipe.feature_teacher:
            notice += (
                f" Its features were model-labelled by spaCy's {recipe.feature_teacher} (MIT)."
            )
        path = folder / f"{recipe.name}.hmmtag"
        locations.save(replace(locations.load(trained), notice=notice), path)
    print(f"{path.name}: {path.stat().st_size:,} bytes", flush=True)


def entry_for(recipe: Recipe) -> dict[str, object]:
    """The model's line in `hmmtag models --json`."""
    path = locations.PRETRAINED / f"{recipe.name}.hmmtag"
    loaded, sources = locations.load(path), recipe.sources()
    with tempfile.TemporaryDirectory() as name:
        test = write_corrected(recipe, recipe.test, Path(name), masks=False)
        accuracy = hmmtag.evaluate(hmmtag.load(path), hmmtag.read_corpus(test)).accuracy
    files = (corpus_path(f"ud/{file}.conllu") for file in recipe.labelled)
    return {
        "name": recipe.name,
        "language": recipe.language,
        "tags": "Penn" if recipe.column == "xpos" else "UPOS",
        "xpos": recipe.xpos,
        "also": loaded.layers.names,
        "treebank": sources[0].name.partition(",")[0],
        "words": sum(map(len, hmmtag.read_corpus(*files))),
        "accuracy": round(accuracy, 4),
        "licence": LICENCE,
        "lexicon": loaded.lexicon.form_count if loaded.lexicon else 0,
        "sources": [dict(zip(("kind", "name", "by", "licence"), one)) for one in sources],
    }


def profile_of(recipe: Recipe) -> language_id.Profile:
    """From all the words that the model has met, and the closed classes."""
    loaded = locations.load(locations.PRETRAINED / f"{recipe.name}.hmmtag")
    dictionary = loaded.model.full_dictionary
    uses = Counter(dict(zip(dictionary.words, dictionary.word_count.tolist())))
    for row, count in loaded.token_counts.multiwords.items():
        uses[row.partition("\t")[0]] += count
    if recipe.closed_classes.exists():
        rows = recipe.closed_classes.read_text(encoding="utf-8").splitlines()[2:]
        least = CLOSED_CLASS_SHARE * uses.total()
        uses.update({row.partition("\t")[0]: least for row in rows})
    return language_id.Profile.estimate(uses)


def write_notice() -> None:
    lines = [(DATA / "notice-preface.txt").read_text(encoding="utf-8").rstrip()]
    for recipe in RECIPES.values():
        lines.append(f"\n{recipe.name} ({recipe.language})")
        for source in recipe.sources():
            terms = ", ".join(f"licences/{name}" for name in source.terms.split())
            text = f"{source.kind.capitalize()}: {credit(source)}" + (terms and f" See {terms}.")
            indents = {"initial_indent": "  ", "subsequent_indent": " " * 6}
            lines.append(textwrap.fill(text, 100, break_on_hyphens=False, **indents))
    (locations.PRETRAINED / "NOTICE").write_text("\n".join(lines) + "\n", encoding="utf-8")


def main() -> None:
    """With --catalogue alone, only what describes the models is written anew."""
    names = [name for name in sys.argv[1:] or RECIPES if name != "--catalogue"]
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(build, [RECIPES[name] for name in names]))
        entries = pool.map(entry_for, RECIPES.values())
    rows = ",\n".join(json.dumps(entry, ensure_ascii=False) for entry in entries)
    CATALOGUE.write_text(f"[\n{rows}\n]\n", encoding="utf-8")
    write_notice()
    languages = [recipe for recipe in RECIPES.values() if recipe.column == "upos"]
    profiles = {recipe.name: profile_of(recipe) for recipe in languages}
    language_id.PROFILES.write_bytes(language_id.pack_profiles(profiles))


if __name__ == "__main__":
    main()
