"""A `Token` that an earlier release pickled names this module as its home."""

import hmmtag


def __getattr__(name: str) -> object:
    if name != "Token":
        raise AttributeError(name)
    return hmmtag.Token
