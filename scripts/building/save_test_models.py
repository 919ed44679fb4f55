"""Save a small model of each method under tests/models, for the current format version.

Run it after adding a method or a format version. It never changes a file that exists.
"""

import json
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import conllu

import hmmtag
from hmmtag.corpus.batch import Batch
from hmmtag.models.options import METHODS
from hmmtag.storage import container
from hmmtag.storage.model_file import LoadedModel
from hmmtag.training import reestimation
from scripts.corpora import ROOT

TEXT = "They'll back the zorby plan in Tromsø. The sailors didn't race 12 boats, e.g. the ferry's."


def with_layers(sentence: list) -> conllu.TokenList:
    """Made-up layers, which follow from the spelling."""
    return conllu.TokenList(
        [
            {
                "id": number,
                "form": word,
                "lemma": word.lower().removesuffix("s") or word,
                "upos": tag,
                "xpos": tag[:2] + "S" * word.endswith("s"),
                "feats": {"Number": "Plur"} if word.endswith("s") else None,
            }
            for number, (word, tag) in enumerate(sentence, 1)
        ]
    )


def joined_in_pairs(corpus: list) -> list:
    """So that most words have a space in them."""
    return [[(f"{a} {b}", tag) for (a, _), (b, tag) in zip(one[::2], one[1::2])] for one in corpus]


def main() -> None:
    corpus = list(hmmtag.read_corpus(ROOT / "data" / "sample-train.conllu"))
    taggers = {method: hmmtag.train(corpus, method=method) for method in METHODS}
    # More tags than there are groups, so that weights are shared among their parts.
    compound = [
        [(word, f"{tag}|Length={len(word)}|Last={word[-1] > 'm'}") for word, tag in one]
        for one in corpus
    ]
    taggers["large-tag-set"] = hmmtag.train(compound)
    taggers["textbook"] = hmmtag.train(
        corpus, ngram=2, smoothing="add-k", unknown="uniform", lexicalize=False
    )

    prose = (ROOT / "data" / "sample-text.txt").read_text(encoding="utf-8")
    taggers["taught"] = hmmtag.train(corpus, unlabelled=[prose] * 3, abbreviations=["e.g."])
    taggers["crf-clusters"] = hmmtag.train(corpus, method="crf", unlabelled=[prose] * 3)
    silver = taggers["hmm"].tag_text(prose)
    taggers["states"] = hmmtag.train(corpus, states=30, silver=silver)
    taggers["crf-silver"] = hmmtag.train(corpus, method="crf", silver=silver)
    taggers["layers"] = hmmtag.train([with_layers(one) for one in corpus], also="all")
    taggers["word-finder"] = hmmtag.train(joined_in_pairs(corpus) * 5)

    lexicon = ROOT / "data" / "sample-lexicon.tsv"
    layered = [with_layers(one) for one in corpus]
    taggers["lexicon-layers"] = hmmtag.train(
        layered, also="all", lexicon=lexicon, unlabelled=[prose]
    )
    taggers["lexicon-crf"] = hmmtag.train(corpus, method="crf", lexicon=lexicon)
    taggers["lexicon-maxent"] = hmmtag.train(corpus, method="maxent", lexicon=lexicon)
    with TemporaryDirectory() as temporary:
        pairs, listed = joined_in_pairs(corpus), Path(temporary) / "pairs"
        listed.write_text("".join(f"{w}\t{t}\n" for one in pairs for w, t in one), encoding="utf-8")
        taggers["lexicon-word-finder"] = hmmtag.train(pairs * 5, lexicon=listed)

    hmm = taggers["hmm"]._loaded
    text = Batch.of([[word for word, _ in one] for one in taggers["hmm"].tag_text(TEXT)])
    *_, last = reestimation.iterate(hmm.model, text.select([0]), 1)
    taggers["reestimated"] = hmmtag.Tagger(replace(hmm, model=last.model))
    *_, last = reestimation.iterate(reestimation.from_random(3, text, 3, 0), text, 5, open_up=True)
    taggers["table"] = hmmtag.Tagger(LoadedModel.of(last.model))

    folder = ROOT / "tests" / "models" / f"v{container.VERSION}"
    folder.mkdir(parents=True, exist_ok=True)
    for name, tagger in taggers.items():
        if not (path := folder / f"{name}.hmmtag").exists():
            tagger.save(path)
            sentences = tagger.tag_text(TEXT)
            words = [word for one in sentences for word, _ in one]
            likeliest = [next(iter(shares.items())) for shares in tagger.probabilities(words)]
            expected = {
                "text": TEXT,
                "words": words,
                "tags": [[tag for _, tag in one] for one in sentences],
                "probabilities": [{tag: round(share, 4)} for tag, share in likeliest],
            }
            if name.endswith("layers"):
                (document,) = tagger.annotate([TEXT], also="all")
                expected["layers"] = [token[2:5] for one in document for token in one]
            path.with_suffix(".json").write_text(json.dumps(expected) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
