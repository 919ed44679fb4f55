import random

import pytest

from hmmtag.corpus import distinct_chunks


@pytest.mark.parametrize("slot_bits", [1, 6, distinct_chunks.SLOT_BITS])
@pytest.mark.parametrize("seed", range(5))
def test_it_agrees_with_a_plain_split(monkeypatch, slot_bits, seed):
    monkeypatch.setattr(distinct_chunks, "SLOT_BITS", slot_bits)  # few slots make many collisions
    draw = random.Random(seed)
    # Chunks differ in their last letter alone, at every length around the key's.
    endings = ["", "a", "b", "\0", "\n", "é", "語", "😀", "\ud800"]
    text = " ".join("a" * draw.randrange(20) + draw.choice(endings) for _ in range(3000))
    text = " " * (seed % 2) + text + " " * (seed % 3)
    assert len(text) > distinct_chunks.LONG_TEXT
    assert distinct_chunks.chunks_of(text).tolist() == text.split(" ")


def test_a_chunk_that_repeats_is_made_once():
    assert distinct_chunks.chunks_of("the cat sat " * 2000).values == ["the", "cat", "sat", ""]
