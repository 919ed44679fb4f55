"""Tags that mark spans and their ends: BIOES and BILOU."""

import random
import re

import pytest
from support import METHODS, tagged

import hmmtag


def corpus(end, single):
    spans = [["O"], ["O"], [f"{single}-X"], ["B-X", f"{end}-X"], ["B-Y", "I-Y", f"{end}-Y"]]
    draw = random.Random(0)
    sentences = ([tag for span in draw.choices(spans, k=3) for tag in span] for _ in range(60))
    return [[(tag.lower(), tag) for tag in tags] for tags in sentences]


@pytest.mark.parametrize(("end", "single"), ["ES", "LU"])
@pytest.mark.parametrize("method", METHODS)
def test_every_span_is_well_formed(method, end, single):
    tagger, draw = hmmtag.train(corpus(end, single), method=method), random.Random(1)
    words = [tag.lower() for tag in tagger.tags] + ["new"]
    valid = rf"(O |{single}-X |B-X {end}-X |B-Y (I-Y )*{end}-Y )+"
    for one in tagger.tag_sents(draw.choices(words, k=draw.randint(1, 6)) for _ in range(200)):
        assert re.fullmatch(valid, "".join(f"{tag} " for _, tag in one)), one
    assert hmmtag.evaluate(tagger, corpus(end, single)).spans["f1"] == 1


def test_a_corpus_with_another_scheme_keeps_it():
    sentences = tagged("Ann/I-PER Lee/E-PER left/O\nBo/E-PER came/O") * 5
    assert hmmtag.evaluate(hmmtag.train(sentences), sentences).accuracy == 1
