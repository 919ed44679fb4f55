from hmmtag import cache


def test_each_key_is_worked_out_once_until_the_cache_is_full(monkeypatch):
    monkeypatch.setattr(cache, "MAX_KEYS", 3)
    asked = []
    lengths = cache.BulkCache(lambda words: asked.append(words) or list(map(len, words)))
    assert lengths(["a", ""]) == [1, 0]
    assert lengths(["", "bb", "a"]) == [0, 2, 1]
    assert lengths(["ccc", "a"]) == [3, 1]
    assert lengths(["a"]) == [1]
    assert asked == [["a", ""], ["bb"], ["ccc"], ["a"]]
