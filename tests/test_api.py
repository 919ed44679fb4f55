"""The public Python names."""

import ast
import inspect
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import repeat

import pytest
from support import ROOT, TEST, TRAIN, tagged, write

import hmmtag

LAYERS = [
    "cli", "integrations", "textbook", "reports", "evaluation", "tabulating", "tagger", "texts",
    "sentences", "training", "pipeline", "storage", "segmentation", "models", "lexicon", "corpus",
    "linear", "lattice",
]  # fmt: skip


def test_the_public_surface():
    """Names may be added here, but never taken away or changed."""
    assert set(hmmtag.__all__) == {
        "Evaluation", "HmmtagError", "ImpossibleSentenceError", "InputError", "ModelError",
        "OptionError", "Tagger", "Token", "__version__", "evaluate", "load", "read_corpus",
        "language_of", "train", "HMM", "table",
    }  # fmt: skip
    functions = {
        name: getattr(hmmtag, name)
        for name in ("evaluate", "load", "read_corpus", "train", "table")
    }
    functions |= {
        name: value
        for name, value in vars(hmmtag.Tagger).items()
        if name[0] != "_" and callable(value)
    }
    assert {
        name: " ".join(inspect.signature(one).parameters) for name, one in functions.items()
    } == {
        "table": "texts model also pattern dictionary",
        "lemmatize": "self text",
        "evaluate": "tagger gold seed",
        "load": "source",
        "read_corpus": "paths format column encoding separator word_column skip_bad",
        "train": "sentences method ngram smoothing k unknown lexicalize seed column dev update "
        "also unlabelled abbreviations lexicon states silver weight",
        "save": "self path",
        "annotate": "self texts also probs lexicon dictionary corrections",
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


def test_other_shapes_of_corpus():
    assert list(hmmtag.read_corpus([TRAIN, TEST])) == list(hmmtag.read_corpus(TRAIN, TEST))
    for words in (["a", "b"], ["a", "b", "c"]):
        tags = [word.upper() for word in words]
        assert hmmtag.train([(words, tags)]).tag(words) == list(zip(words, tags))
    for call in (lambda: hmmtag.read_corpus(3), lambda: hmmtag.train([(["a"] * 3, ["X"])])):
        with pytest.raises(hmmtag.InputError):
            call()


def test_annotate_gives_a_document_for_each_text(english):
    texts = ["It rained.\r\nWe didn't zorble.", "", ["She", "walked"], [], " ", "No end"]
    documents = list(english.annotate(texts, also=["lemma"], probs=True))
    assert list(map(len, documents)) == [2, 0, 1, 0, 0, 1]
    for text, document in zip(texts, documents):
        for sentence in document:
            words = [token.word for token in sentence]
            assert [token[:2] for token in sentence] == english.tag(words)
            expected = english.probabilities(words)
            assert [token.probs for token in sentence] == list(map(pytest.approx, expected))
            if isinstance(text, str):
                assert [text[token.start : token.end] for token in sentence] == words
    assert [token.known for token in documents[0][1]] == [True, True, True, False, True]
    walked = documents[2][0][1]
    assert walked._replace(probs=None) == ("walked", "VERB", "walk", *[None] * 4, True, None)


def test_annotate_is_lazy_and_takes_a_lexicon(english):
    documents = english.annotate(repeat("They back it."), lexicon={"back": ["NOUN"]})
    ((_, back, _, _),) = next(documents)
    assert back == hmmtag.Token("back", "NOUN", None, None, None, 5, 9, True, None)
    for bad in (
        {"texts": "a string"},
        {"texts": [], "lexicon": {"a": ["NN"]}},
        {"texts": [], "also": "x"},
    ):
        with pytest.raises(hmmtag.HmmtagError):
            english.annotate(**bad)


def test_a_token_pickled_under_its_earlier_module_still_loads():
    [[[token]]] = hmmtag.load("en").annotate(["Hi"])
    earlier = pickle.dumps(token, 0).replace(b"hmmtag.texts", b"hmmtag.pipeline.documents")
    assert b"pipeline.documents" in earlier and pickle.loads(earlier) == token


def in_clean_process(program, **variables):
    kept = {name: value for name, value in os.environ.items() if "THREADS" not in name}
    command = [sys.executable, "-c", program]
    return subprocess.check_output(command, env=kept | variables, input=b"Hello").split()[-1]


@pytest.mark.skipif(sys.platform != "linux", reason="threads are counted in /proc")
def test_the_command_starts_no_threads_for_blas():
    program = """
import atexit, os, runpy, sys
atexit.register(lambda: print(len(os.listdir("/proc/self/task"))))
sys.argv[1:] = ["tag", "-q"]
runpy.run_module("hmmtag", run_name="__main__")
"""
    assert in_clean_process(program) == b"1"


@pytest.mark.skipif(sys.platform != "linux", reason="threads are watched in /proc")
def test_loading_wakes_no_thread_and_leaves_the_environment_alone():
    program = """
import os, pathlib, time, numpy, hmmtag
def wakings():
    time.sleep(1)  # until any thread of BLAS has gone back to sleep
    others = (one for one in pathlib.Path("/proc/self/task").iterdir() if int(one.name) != os.getpid())
    return [(one / "status").read_text().split("voluntary_ctxt_switches")[1] for one in others]
before = wakings(), dict(os.environ)
hmmtag.load("en").tag(["zorbs", "fly"])
print(before == (wakings(), dict(os.environ)))
"""  # noqa: E501
    assert in_clean_process(program, HMMTAG_CACHE="off") == b"True"


def test_a_pickle_holds_the_whole_model_and_is_packed_and_rebuilt_once(monkeypatch):
    tagger = hmmtag.train(tagged("a/A b/B"))
    first = pickle.loads(sent := pickle.dumps(tagger))
    monkeypatch.delattr("hmmtag.storage.model_file.to_bytes")
    assert pickle.dumps(tagger) == pickle.dumps(first) == sent
    assert pickle.loads(sent)._model is first._model
    write("sent", sent)
    program = "import pickle; print(pickle.load(open('sent', 'rb')).tag(['b'])[0][1])"
    assert in_clean_process(program) == b"B"


def test_what_stands_among_texts(english):
    class Wrapped(str):  # as pyarrow's scalars are, though they are no strings
        as_py = "Go".__str__

    assert next(english.annotate([Wrapped()]))[0][0].word == "Go"
    with pytest.raises(hmmtag.InputError, match="position 1 is of type int"):
        list(english.annotate(["Go", 7]))
