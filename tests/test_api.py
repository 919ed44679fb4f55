"""The public Python names, and how they fit NLTK, conllu and spaCy."""

import ast
import inspect
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import CASES, ROOT, TEST, TRAIN, tagged, write

import hmmtag

LAYERS = [
    "cli", "integrations", "reports", "evaluation", "tagger", "training", "pipeline", "storage",
    "segmentation", "models", "corpus", "linear", "lattice",
]  # fmt: skip


def test_the_public_surface():
    """Names may be added here, but never taken away or changed."""
    assert set(hmmtag.__all__) == {
        "Evaluation", "HmmtagError", "ImpossibleSentenceError", "InputError", "ModelError",
        "OptionError", "Tagger", "Token", "__version__", "evaluate", "load", "read_corpus",
        "train",
    }  # fmt: skip
    functions = {
        name: getattr(hmmtag, name) for name in ("evaluate", "load", "read_corpus", "train")
    }
    functions |= {
        name: value
        for name, value in vars(hmmtag.Tagger).items()
        if name[0] != "_" and callable(value)
    }
    assert {
        name: " ".join(inspect.signature(one).parameters) for name, one in functions.items()
    } == {
        "evaluate": "tagger gold seed",
        "load": "source",
        "read_corpus": "paths format column encoding separator word_column skip_bad",
        "train": "sentences method ngram smoothing k unknown lexicalize seed column dev update "
        "also unlabelled abbreviations",
        "save": "self path",
        "annotate": "self texts also probs lexicon",
        "tag": "self tokens also",
        "tag_sents": "self sentences also",
        "tag_text": "self text",
        "probabilities": "self tokens",
        "nbest": "self tokens n",
        "score": "self tokens",
        "decode_matrix": "self log_scores",
        "score_matrix": "self log_scores",
    }


def test_imports_point_down():
    for path in (ROOT / "hmmtag").rglob("*.py"):
        layer = path.relative_to(ROOT / "hmmtag").parts[0].removesuffix(".py")
        nodes = [
            node
            for node in ast.walk(ast.parse(path.read_bytes()))
            if isinstance(node, ast.ImportFrom)
        ]
        used = {node.module.split(".")[1] for node in nodes if node.module.startswith("hmmtag.")}
        if layer in LAYERS:
            assert not used & set(LAYERS[: LAYERS.index(layer)]), path


def test_tagging_imports_no_optional_package():
    program = "import sys, hmmtag; hmmtag.load('en').tag(['a']); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    assert not {"nltk", "spacy", "distributed", "scipy", "click", "tqdm"} & set(
        loaded.stdout.split()
    )


def test_the_library_is_silent_and_raises_its_own_errors(english, capfd):
    for call in [
        lambda: english.tag("a string"),
        lambda: english.tag([("a", "DET")]),
        lambda: english.tag(None),
        lambda: english.tag_sents(["a", "b"]),
        lambda: english.tag_text(["a"]),
        lambda: english.nbest(["a"], 0),
        lambda: hmmtag.train([]),
        lambda: hmmtag.train("corpus.conllu"),
        lambda: hmmtag.train([("word", "TAG")]),
        lambda: hmmtag.train([[("word", 1)]]),
        lambda: hmmtag.train([[("word", "two\nlines")]]),
        lambda: hmmtag.train(tagged("a/A"), ngram=4),
        lambda: hmmtag.train(hmmtag.read_corpus("absent")),
        lambda: hmmtag.evaluate(english, []),
        lambda: hmmtag.load("absent"),
    ]:
        with pytest.raises(hmmtag.HmmtagError):
            call()
    hmmtag.train(hmmtag.read_corpus(TEST), method="crf", dev=hmmtag.read_corpus(TEST))
    assert capfd.readouterr() == ("", "")


def test_any_iterables_will_do(english):
    assert (
        english.tag([])
        == english.tag_sents([])
        == english.tag_text("")
        == english.probabilities([])
        == []
    )
    assert english.tag(iter(("She", "smiled"))) == [("She", "PRON"), ("smiled", "VERB")]
    assert hmmtag.train(iter([iter([["a", "X"]])])).tag(["a"]) == [("a", "X")]
    lowered = list(hmmtag.read_corpus(TEST))
    lowered[0][:] = [("changed", "NEW")]
    assert "NEW" in hmmtag.train(lowered).tags


def test_evaluate_reads_the_models_own_column():
    row = "1\tThe\t_\tDET\tDT\t_\t_\t_\t_\t_\n2\tdog\t_\tNOUN\tNN\t_\t_\t_\t_\t_\n"
    write("gold", row)
    assert hmmtag.evaluate(hmmtag.load("en-penn"), hmmtag.read_corpus("gold")).accuracy == 1


def test_a_tagger_can_be_shared_by_threads_and_sent_to_processes(english):
    sentences = [[f"Zorb{n}", f"{n}ed", "it"] for n in range(500)]
    with ThreadPoolExecutor(4) as threads:
        assert list(
            threads.map(pickle.loads(pickle.dumps(english)).tag, sentences)
        ) == english.tag_sents(sentences)


def test_nltk(tmp_path):
    import nltk
    from nltk.corpus.reader import TaggedCorpusReader
    from nltk.tag import BrillTaggerTrainer, TaggerI, brill

    gold = list(hmmtag.read_corpus(TEST))
    folder = tmp_path
    (folder / "c.pos").write_text(
        "\n".join(" ".join(map("/".join, s)) for s in hmmtag.read_corpus(TRAIN))
    )
    nltk.data.path.append(str(folder))
    tagger = hmmtag.train(TaggedCorpusReader(str(folder), ["c.pos"]).tagged_sents())
    accuracy = hmmtag.evaluate(tagger, gold).accuracy
    assert TaggerI.accuracy(tagger, gold) == accuracy > 0.8
    corrected = BrillTaggerTrainer(tagger, brill.fntbl37()).train(gold, max_rules=3, min_score=1)
    assert corrected.accuracy(gold) > accuracy


def test_conllu_token_lists():
    import conllu

    sentences = conllu.parse(TRAIN.read_text() + (CASES / "ranges.conllu").read_text())
    tagger = hmmtag.train(sentences)
    hmmtag.train(hmmtag.read_corpus(TRAIN, CASES / "ranges.conllu")).save("from files")
    tagger.save("from lists")
    assert hmmtag.load("from files").__reduce__() == hmmtag.load("from lists").__reduce__()
    assert hmmtag.evaluate(tagger, sentences).accuracy > 0.98

    original = sentences[-1].serialize()
    result = hmmtag.load("en-penn").tag(sentences[-1])
    assert isinstance(result, conllu.TokenList) and sentences[-1].serialize() == original
    assert [token["xpos"] is None for token in result] == [True, False, False, True, False]
    assert tagger.tag_sents(sentences[:2]) == sentences[:2]

    featured = conllu.parse("1\ta\t_\tNOUN\t_\tCase=Nom\t_\t_\t_\t_\n\n")
    (token,) = hmmtag.train(featured, column="upos+feats").tag(conllu.parse("1\ta\n\n")[0])
    assert (token["upos"], token["feats"]) == ("NOUN", {"Case": "Nom"})


def test_spacy_finds_the_component_by_entry_point(models):
    program = f"""
import os, shutil, spacy
nlp = spacy.blank("en")
nlp.add_pipe("hmmtag")
nlp.add_pipe("hmmtag", name="penn", config={{"model": "en-penn"}})
doc = nlp("She smiled.  We left")
print(*(f"{{token.pos_}}/{{token.tag_}}" for token in doc), len(nlp("")))
own = spacy.blank("en")
own.add_pipe("sentencizer")
own.add_pipe("hmmtag", config={{"model": shutil.copy({str(models["hmm"])!r}, "mine")}})
own.to_disk("pipeline")
os.remove("mine")
print(*(doc[1].pos_ for doc in spacy.load("pipeline").pipe(["The ferry", "We walked"])))
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "PRON/PRP VERB/VBD PUNCT/. SPACE/_SP PRON/PRP VERB/VBD 0\nNOUN VERB\n", (
        done.stderr
    )
