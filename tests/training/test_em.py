import math
import re
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from support import EXAMPLES, PROSE, TEST, TRAIN, error, output, run, write

import hmmtag
from hmmtag.corpus.batch import Batch
from hmmtag.training import em_matrices, reestimation


def likelihoods(report):
    return [float(number) for number in re.findall(r"log likelihood (\S+)", report)]


def symbols(alphabet, seed=0, count=12):
    random = np.random.default_rng(seed)
    return Batch.of(
        [random.choice(list(alphabet), random.integers(3, 9)).tolist() for _ in range(count)]
    )


@pytest.mark.parametrize("dense", [True, False])
@pytest.mark.parametrize(
    ("lock", "learned"), [(None, "ste"), ("emissions", "st"), ("transitions", "e")]
)
@pytest.mark.heavy
def test_baum_welch_matches_hmmlearn(lock, learned, dense, monkeypatch):
    from hmmlearn.hmm import CategoricalHMM

    monkeypatch.setattr(em_matrices, "is_dense", lambda _: dense)
    text = symbols("abcde")
    start = reestimation.from_random(3, text, 2, seed=1)
    peer = CategoricalHMM(3, n_iter=11, tol=-1, init_params="", params=learned)
    peer.transmat_, peer.startprob_ = start.matrices.transition[:-1], start.matrices.transition[-1]
    peer.emissionprob_ = start.matrices.emission
    peer.fit([[ord(word) - 97] for word in text.words.tolist()], text.lengths)
    ours = [one.log_likelihood for one in reestimation.iterate(start, text, 10, lock=lock)]
    assert ours == pytest.approx(list(peer.monitor_.history), abs=1e-6, rel=0)


@pytest.mark.parametrize("hard", [False, True])
@pytest.mark.parametrize(
    ("name", "alphabet"),
    [("vowels", "xyz"), ("class-trigram", "rrrto"), ("arc-emissions", "toe"), ("letter-a", "12")],
)
def test_the_objective_never_falls(name, alphabet, hard):
    start = hmmtag.load(EXAMPLES / f"{name}.toml")._model
    scores = [one.log_likelihood for one in reestimation.iterate(start, symbols(alphabet), 8, hard)]
    assert len(scores) == 9  # a fall would have ended the run
    assert scores[-1] > scores[0]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("hard", [False, True])
def test_an_unvisited_state_keeps_its_rows(hard):
    write(
        "m.toml",
        '[transitions]\n"<s>"={A=1}\nA={A=0.5}\nB={A=0.3,B=0.6}\n[emissions]\nA={x=0.5,y=0.5}\nB={x=1}\n[end]\nA=0.5\nB=0.1',
    )
    *_, last = reestimation.iterate(hmmtag.load("m.toml")._model, Batch.of([list("xxxy")]), 2, hard)
    assert last.model.matrices.transition == pytest.approx(
        np.array([[0.75, 0], [0.3, 0.6], [1, 0]])
    )
    assert last.model.matrices.emission == pytest.approx(np.array([[0.75, 0.25], [1, 0]]))
    assert last.model.matrices.end == pytest.approx([0.25, 0.1])


def test_a_toml_model_is_written_back():
    done = run(
        "reestimate", "-", "-m", EXAMPLES / "vowels.toml", "-o", "new.toml", stdin="x y z\nx q\n"
    )
    scores = likelihoods(done.stdout)
    assert scores[0] == pytest.approx(math.log(0.000468214), abs=1e-6)
    assert hmmtag.load("new.toml").score(["x", "y", "z"]) == pytest.approx(scores[-1], abs=1e-6)
    assert "left out" in done.stderr
    assert "none of the sentences" in error("reestimate", "-", "-m", "new.toml", stdin="q")
    assert "not a model" in error(
        "reestimate", "-", "-m", "new.toml", "-o", write("settings.toml", "a = 1")
    )


@pytest.mark.parametrize("flags", [[], ["--hard"], ["--ngram", 3]])
def test_a_random_start_is_seeded_and_tags_new_text(flags):
    reports = [
        output("reestimate", PROSE, "--states", 3, "--seed", seed, *flags) for seed in (1, 1, 2)
    ]
    assert reports[0] == reports[1] != reports[2]
    assert all(a <= b for a, b in pairwise(likelihoods(reports[0])))
    assert re.fullmatch(r"Quite/S\d new/S\d\n", output("tag", stdin="Quite new"))


def test_a_dictionary_alone_is_enough_to_start():
    pairs = {pair for path in (TRAIN, TEST) for one in hmmtag.read_corpus(path) for pair in one}
    write("lexicon", "".join(f"{word}\t{tag}\n" for word, tag in sorted(pairs)))
    report = output("reestimate", TRAIN, "--lexicon", "lexicon", "--dev", TEST)
    accuracies = [float(number) for number in re.findall(r"accuracy ([\d.]+)", report)]
    assert (
        f"kept iteration {accuracies.index(max(accuracies))}" in report
        and max(accuracies) > accuracies[0]
    )
    result = hmmtag.evaluate(hmmtag.load("model.hmmtag"), hmmtag.read_corpus(TEST))
    assert 100 * result.accuracy == pytest.approx(max(accuracies), abs=0.01)


@pytest.mark.parametrize("flags", [[], ["--hard"]])
def test_a_trained_model_keeps_its_labelled_counts(flags, models):
    scores = likelihoods(output("reestimate", PROSE, "-m", models["hmm"], *flags))
    assert scores == sorted(scores) and scores[-1] > scores[0]
    old, new = hmmtag.load(models["hmm"]), hmmtag.load("model.hmmtag")
    assert np.array_equal(new._model.counts.weight, old._model.counts.weight)
    if not flags:
        sentences = [[word for word, _ in one] for one in new.tag_text(PROSE.read_text())]
        assert sum(map(new.score, sentences)) == pytest.approx(scores[-1], abs=0.1)


def test_locks_on_a_trained_model(models):
    old = hmmtag.load(models["hmm"])._model
    for lock in ("transitions", "emissions"):
        output("reestimate", PROSE, "-m", models["hmm"], "--lock", lock, "-o", lock)
        new = hmmtag.load(lock)._model
        assert np.array_equal(new.transitions.table, old.transitions.table) == (
            lock == "transitions"
        )
        assert np.array_equal(new.emissions.mass, old.emissions.mass) == (lock == "emissions")


def test_dev_can_keep_the_starting_model(models):
    dev = write("dev", "The/DET ferry/NOUN ./PUNCT")
    assert "kept iteration 0, the starting model" in output(
        "reestimate", PROSE, "-m", models["hmm"], "--dev", dev
    )
    assert Path("model.hmmtag").read_bytes() == models["hmm"].read_bytes()


def test_a_run_that_is_cut_short_says_so():
    command = ("reestimate", "-", "--states", 1, "--iterations")
    assert "still rising" in run(*command, 1, stdin="a a a b").stderr
    assert "still rising" not in run(*command, 3, stdin="a a a b").stderr


def test_restarts_keep_the_likeliest_end():
    command = ("reestimate", PROSE, "--states", 3)
    ends = [likelihoods(output(*command, "--seed", seed, "-o", seed))[-1] for seed in (4, 5, 6)]
    assert likelihoods(output(*command, "--seed", 4, "--restarts", 3, "-o", "best")) == ends
    assert Path("best").read_bytes() == Path(str(4 + ends.index(max(ends)))).read_bytes()
    assert "add --states" in error("reestimate", PROSE, "--restarts", 2, code=2)
