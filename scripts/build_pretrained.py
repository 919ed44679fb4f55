"""Train the bundled models, or only those named. Commit a model only when it has changed."""

import json
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from corpora import ROOT, corpus_path, treebank_path

import hmmtag
from hmmtag.categorical import Categorical
from hmmtag.corpus.abbreviations import read_abbreviations
from hmmtag.corpus.batch import LAYERS, Batch
from hmmtag.corpus.block import Reading
from hmmtag.corpus.reader import Reader
from hmmtag.linear.regression import coarse
from hmmtag.models.hmm.trained import Hmm
from hmmtag.models.options import Options
from hmmtag.models.words.counts import CountsBuilder
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.guessers import LogLinear
from hmmtag.pipeline.documents import raw_contents
from hmmtag.pipeline.reading import batches_of
from hmmtag.storage import container, locations
from hmmtag.training import supervised
from hmmtag.training.raw_text import PRIVATE

LICENCE = "CC BY-SA 4.0"
MASK = "<omitted>"
RAW_TEXT = (
    " Also on raw text from the Open American National Corpus, MASC, ELTeC-eng and US presidential"
    " addresses, which was model-labelled."
)


class Recipe(NamedTuple):
    language: str
    treebank: str
    title: str
    annotators: str
    part: str = "train"
    column: str = "upos"


EWT = Recipe("English", "en_ewt", "English-EWT", "Silveira, Dozat, Manning and others")
RECIPES = {
    "en": EWT,
    "en-penn": EWT._replace(column="xpos"),
    "da": Recipe("Danish", "da_ddt", "Danish-DDT", "Johannsen, Martínez Alonso and Plank"),
    "de": Recipe("German", "de_gsd", "German-GSD", "Petrov, Seeker, McDonald and others", "dev"),
    "es": Recipe(
        "Spanish", "es_gsd", "Spanish-GSD", "Ballesteros, Martínez Alonso and others", "dev"
    ),
    "fr": Recipe("French", "fr_gsd", "French-GSD", "de Marneffe, Guillaume and others", "dev"),
    "ja": Recipe("Japanese", "ja_gsd", "Japanese-GSD", "Omura, Miyao, Kanayama and others"),
    "pt": Recipe("Portuguese", "pt_bosque", "Portuguese-Bosque", "Rademaker, Freitas and others"),
    "ru": Recipe("Russian", "ru_taiga", "Russian-Taiga", "Lyashevskaya, Rudina and Zhuravleva"),
    "sv": Recipe("Swedish", "sv_talbanken", "Swedish-Talbanken", "Nivre and Smith"),
    "vi": Recipe(
        "Vietnamese", "vi_vtb", "Vietnamese-VTB", "Nguyễn Thị Lương, Hà Mỹ Linh and others"
    ),
    "zh": Recipe("Chinese", "zh_gsd", "Chinese-GSD", "Shen, McDonald, Zeman and Qi"),
}


def masked(batch: Batch) -> Batch:
    """Without addresses, URLs and telephone numbers."""
    words = batch.words.mapped(lambda word: MASK if PRIVATE.search(word) else word)
    is_masked = words.array() == MASK
    marks = batch.multiwords.tolist() if batch.multiwords else [None] * batch.size
    for start, stop, _ in batch.multiword_tokens():
        if is_masked[start:stop].any():
            marks[start:stop] = [None] * (stop - start)
    lemmas = batch.lemma.mapped(lambda lemma: None if PRIVATE.search(lemma) else lemma).array()
    lemmas[is_masked] = None
    return batch._replace(
        words=words, multiwords=Categorical.of(marks), lemma=Categorical.of(lemmas.tolist())
    )


def in_both_scripts(batch: Batch) -> Batch:
    """Each sentence, then its simplified copy: side by side, so that they share a fold."""
    from opencc import OpenCC

    convert = OpenCC("t2s").convert
    words = batch.words.mapped(convert)
    texts = [convert(text) for text in batch.texts]
    copy = batch._replace(words=words, lemma=batch.lemma.mapped(convert), texts=texts)
    return Batch.joined([batch, copy]).select(np.arange(2 * len(texts)).reshape(2, -1).T.ravel())


def with_full_guesser(model: Hmm, corpus: Batch) -> Hmm:
    """A guesser holds only weights for hashed letters, so it may learn from the masked words."""
    builder = CountsBuilder()
    builder.add_counts(model.full_dictionary.counts)
    builder.add_batch(
        corpus, np.array([bool(PRIVATE.search(word)) for word in corpus.words.values])
    )
    is_large = model.training_counts.taught is not None
    guesser = LogLinear.fit(TagDictionary(builder.counts()), seed=0, compact=is_large)
    return Hmm(model.training_counts, Options(), guesser)


def shrunk(model: Hmm) -> Hmm:
    """With fewer digits in its figures, so that the package stays under 20 MB."""
    model.guesser.weights = coarse(model.guesser.weights)
    fraction, exponent = np.frexp(model.emissions.mass)
    model.emissions = model.emissions._replace(mass=np.ldexp(np.rint(fraction * 64) / 64, exponent))
    return model


def build(name: str) -> dict:
    container.COMPRESSION = 9
    recipe = RECIPES[name]
    reading = Reading(column=recipe.column, also=LAYERS)
    corpus = Batch.joined(
        list(batches_of(Reader([treebank_path(recipe.treebank, recipe.part)], reading).blocks()))
    )
    words = corpus.size
    corpus = in_both_scripts(corpus) if name == "zh" else corpus
    extras = supervised.Extras(recipe.column, also=("all",))
    notice = f"Trained on UD {recipe.title}, by {recipe.annotators}."
    listed = ROOT / "data" / f"abbreviations-{name[:2]}.txt"
    if listed.exists():
        extras = extras._replace(abbreviations=read_abbreviations(listed))
    if recipe.language == "English":
        extras = extras._replace(unlabelled=raw_contents(corpus_path("raw")))
        notice += RAW_TEXT
    loaded = supervised.train([masked(corpus)], Options(), extras)
    model = shrunk(with_full_guesser(loaded.model, corpus))
    if finder := loaded.segmenter.word_finder:
        finder.model.set_weights(coarse(finder.model.weights), finder.model.tag_weights)
        shrunk(finder.model.hmm)

    path = locations.PRETRAINED / f"{name}.hmmtag"
    locations.save(replace(loaded, model=model, notice=f"{notice} {LICENCE}."), path)
    print(f"{path.name}: {path.stat().st_size:,} bytes", flush=True)
    result = hmmtag.evaluate(
        hmmtag.load(path), hmmtag.read_corpus(treebank_path(recipe.treebank, "test"))
    )
    return {
        "name": name,
        "language": recipe.language,
        "tags": "Penn" if recipe.column == "xpos" else "UPOS",
        "also": loaded.layers.names,
        "treebank": f"UD {recipe.title}",
        "words": words,
        "accuracy": round(result.accuracy, 4),
        "licence": LICENCE,
    }


def main() -> None:
    path = locations.PRETRAINED / "models.json"
    listed = (
        {one["name"]: one for one in json.loads(path.read_text("utf-8"))} if path.exists() else {}
    )
    with ProcessPoolExecutor(2) as pool:
        listed |= {one["name"]: one for one in pool.map(build, sys.argv[1:] or RECIPES)}
    rows = ",\n".join(json.dumps(listed[name]) for name in locations.BUNDLED if name in listed)
    path.write_text(f"[\n{rows}\n]\n", encoding="utf-8")


if __name__ == "__main__":
    main()
