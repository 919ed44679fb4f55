import pytest
from support import TEST, TRAIN

import hmmtag


@pytest.mark.heavy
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


@pytest.mark.heavy
def test_the_equivalents_in_the_docs():
    from nltk.tag import UnigramTagger

    train = list(hmmtag.read_corpus(TRAIN))
    ours, theirs = hmmtag.train(train, method="baseline"), UnigramTagger(train)
    assert hmmtag.evaluate(ours, train).accuracy == pytest.approx(theirs.accuracy(train))
    assert theirs.tag(["zorb"]) == [("zorb", None)] and ours.tag(["zorb"])[0][1] in ours.tags
