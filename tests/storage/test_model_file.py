import json
import pickle
import random
import zlib
from pathlib import Path

import pytest
from support import METHODS, ROOT, TEST, TRAIN, error, output, write

import hmmtag
from hmmtag.models import options
from hmmtag.storage import container, locations

SAVED = ROOT / "tests" / "models"


@pytest.mark.parametrize(
    "path", sorted(SAVED.glob("*/*.hmmtag")), ids=lambda p: f"{p.parent.name}-{p.stem}"
)
def test_models_saved_by_released_versions_still_work(path):
    """Never regenerate these files: a failure here means that users' models have broken."""
    expected = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    tagger = hmmtag.load(path)
    words = expected["words"]
    assert [[tag for _, tag in one] for one in tagger.tag_text(expected["text"])] == expected[
        "tags"
    ]
    assert [word for one in tagger.tag_text(expected["text"]) for word, _ in one] == words
    for found, saved in zip(tagger.probabilities(words), expected["probabilities"], strict=True):
        assert all(found.get(tag, 0) == pytest.approx(p, abs=0.01) for tag, p in saved.items())
    if "layers" in expected:
        (document,) = tagger.annotate([expected["text"]], also="all")
        assert [list(token[2:5]) for one in document for token in one] == expected["layers"]


def test_a_new_model_format_comes_with_a_new_version():
    """A cluster tells its workers apart by the version alone."""
    older = [
        path for path in SAVED.glob("v*/hmm.hmmtag") if path.parent.name != f"v{container.VERSION}"
    ]
    assert len(older) == container.VERSION - 1
    assert hmmtag.__version__ not in {locations.load(path).made_by for path in older}


def test_every_method_has_a_saved_model_of_this_version():
    assert {path.stem for path in (SAVED / f"v{container.VERSION}").glob("*.hmmtag")} >= {
        *options.METHODS,
        "table",
    }


@pytest.mark.parametrize("method", METHODS)
def test_the_same_input_gives_the_same_bytes(method, models):
    output("train", "-", "--method", method, stdin=TRAIN.read_bytes(), env={"PYTHONHASHSEED": "7"})
    assert Path("model.hmmtag").read_bytes() == models[method].read_bytes()
    hmmtag.load(models[method]).save("again")
    assert Path("again").read_bytes() == models[method].read_bytes()


@pytest.mark.parametrize("version", ["v1", "v2"])
@pytest.mark.parametrize("method", ["hmm", "tnt", "baseline"])
def test_update_equals_training_on_both(method, version):
    extra = write("extra.txt", "Zounds/NEW e.g./X ./PUNCT")
    output("train", TEST, extra, "--update", SAVED / version / f"{method}.hmmtag", "-o", "updated")
    output("train", TRAIN, TEST, extra, "--method", method, "-o", "both")

    def fields(path):
        loaded = locations.load(path)
        return (
            container.pack(loaded.model.fields()),
            loaded.segmenter.tokeniser,
        )

    assert fields("updated") == fields("both")
    for source in TEST, write("shouted", "THE FERRY LEAVES AT DAWN"):
        updated, both = (output("tag", source, "--probs", "-m", m) for m in ("updated", "both"))
        assert updated == both


def test_version_1_takes_words_as_written_even_when_saved_again():
    old, words = hmmtag.load(SAVED / "v1" / "hmm.hmmtag"), ["THE", "FERRY", "LEAVES"]
    old.save("again")
    new = hmmtag.load(SAVED / "v2" / "hmm.hmmtag")
    assert (
        hmmtag.load("again").probabilities(words)
        == old.probabilities(words)
        != new.probabilities(words)
    )


def test_update_refuses_what_it_cannot_do(models):
    assert "counts alone" in error("train", TEST, "--update", models["crf"], code=2)
    assert "ngram" in error("train", TEST, "--update", models["hmm"], "--ngram", 2, code=2)


def test_cut_foreign_and_newer_files(models):
    good = models["hmm"].read_bytes()
    for content, message in [
        (good[:-1], "cut short"),
        (good[:200], "cut short"),
        (good[:500] + b"?" + good[501:], "damaged"),
        (good + b"x", "after its end"),
        (b"", "not an hmmtag model"),
        (pickle.dumps({"tags": []}), "not an hmmtag model"),
        (good.replace(b"model %d" % container.VERSION, b"model 99", 1), "upgrade hmmtag"),
    ]:
        assert message in error("tag", "-m", write("bad", content), "-o", "out", stdin="a")
        assert not Path("out").exists()
    assert "No such file" in error("tag", "-m", "absent")


def test_the_unpacked_size_is_capped(monkeypatch):
    monkeypatch.setattr(container, "MAX_UNPACKED", 10_000)
    with pytest.raises(hmmtag.ModelError, match="limit"):
        hmmtag.load(write("bomb", b"hmmtag model 1\n" + zlib.compress(bytes(20_000))))


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("method", ["hmm", "tnt", "memm", "crf"])
def test_a_file_with_any_field_changed_is_refused_or_works(method, models):
    header, _, data = zlib.decompress(models[method].read_bytes().partition(b"\n")[2]).partition(
        b"\n"
    )

    def places(node):
        for key in node if isinstance(node, dict) else range(min(len(node), 2)):
            yield node, key
            if isinstance(node[key], dict | list):
                yield from places(node[key])

    fields, draw, refused = json.loads(header), random.Random(0), 0
    for node, key in list(places(fields)):
        kept = node[key]
        for node[key] in draw.sample([None, -1, 3, 10**30, "x", "", [], {}, 1.5], 2):
            write(
                "bad",
                b"hmmtag model 4\n" + zlib.compress(json.dumps(fields).encode() + b"\n" + data, 1),
            )
            try:
                assert hmmtag.load("bad").tag_text("The zorb's here.")
            except hmmtag.HmmtagError:
                refused += 1
        node[key] = kept
    assert refused > 50


def test_a_file_that_is_not_a_model_is_never_replaced():
    precious = write("corpus.txt", "a/X b/Y")
    assert "not a model" in error("train", precious, "-o", precious)
    assert precious.read_text() == "a/X b/Y"
    assert "folder" in error("train", precious, "-o", "absent/model")
    assert "no TOML form" in error("train", precious, "-o", "model.toml")
    output("train", precious)
    output("train", precious)
    assert "is a model" in error("tag", precious, "-o", "model.hmmtag")


def test_a_failed_save_leaves_the_old_model(models, monkeypatch):
    old = write("model", models["tnt"].read_bytes())

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(hmmtag.HmmtagError, match="No space"):
        hmmtag.load(models["hmm"]).save(old)
    assert old.read_bytes() == models["tnt"].read_bytes() and list(Path().iterdir()) == [old]


def test_damage_to_a_layer_is_noticed_before_it_is_used():
    good = (SAVED / "v2" / "layers.hmmtag").read_bytes()
    assert "cut short" in error("tag", "-m", write("bad", good[:-1]))
    assert "corrupt" in error("tag", "-m", write("bad", good[:-9] + b"?" + good[-8:]))
