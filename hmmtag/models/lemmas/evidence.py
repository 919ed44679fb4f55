"""What speaks for each of a word's candidate lemmas, as numbers that a ranking can weigh."""

from collections.abc import Mapping
from math import log, log1p
from typing import NamedTuple

from hmmtag.lexicon.lookup import LAST_PART_ONLY
from hmmtag.models.lemmas.attested import Pair
from hmmtag.models.lemmas.candidates import UNLIKELY, Candidates, Sources
from hmmtag.models.lemmas.listed import TRUSTED, ListedLemma
from hmmtag.models.lemmas.usage import key_of
from hmmtag.spelling import loosely

LEXICON_USES = 4  # of a word in the corpus, after which the lexicon counts only half
LISTED_EDIT = 0.1  # the least probability of an edit that a lexicon has for this very word
USUAL_PART = 5  # letters, in the last part of a compound


class Evidence(NamedTuple):
    """For one candidate. The defaults are the weights that serve where none were learned."""

    # From the corpus, for this word and tag:
    is_attested: float = 1.7
    attested_uses: float = 1.0  # this and all other counts and shares are logarithms
    # From the lexicon, for this word:
    is_listed: float = 2.5
    trust: float = 0.4  # the log odds, if those are above even
    is_listed_by_last_part: float = 0.3
    part_length: float = 1.5  # a short last part is often there by chance
    part_uses: float = 0.25
    is_from_later_source: float = -0.7
    is_in_several_sources: float = 0.5
    cell_uses: float = 0.1
    # Of the lemma itself:
    is_known_lemma: float = 1.5
    corpus_uses: float = 0.15
    text_uses: float = 0.4  # this and `cell_uses` count only for a word that the corpus lacks
    is_listed_lemma: float = 2.0  # these three are for a lemma that an edit has made
    is_listed_form: float = 0.7
    is_text_word: float = 0.7
    # Of the change from a word that the corpus lacks:
    edit: float = 0.1  # for a word that only the lexicon has
    new_edit: float = 0.6  # and for one that is new
    is_unchanged: float = 0.0
    is_new_and_unchanged: float = 0.5
    grows_from_a_letter: float = -3.0
    gains_a_space: float = -3.0


def evidence_for(sources: Sources, pairs: list[Pair], choices: list[Candidates]) -> list[Evidence]:
    """For each candidate of each word."""
    made = list({one.guessed for some in choices for one in some.values() if one.is_made})
    entries = dict(zip(made, sources.listed.entries(made, False))) if sources.listed else {}
    return [
        _evidence(sources, pair, key, candidates, entries)
        for pair, candidates in zip(pairs, choices)
        for key in candidates
    ]


def _evidence(
    sources: Sources,
    pair: Pair,
    key: str,
    rivals: Candidates,
    entries: Mapping[str, list[ListedLemma]],
) -> Evidence:
    (word, tag), one, listed = pair, rivals[key], sources.listed
    is_changed = key != loosely(word)
    own = entries.get(one.guessed, []) if one.is_made else []
    lexicons, cell, is_later, is_lemma = set(), 0, False, False
    if listed and one.entries:
        lexicons = {listed.source_of(entry.label_set) for entry in one.entries}
        others = (entry for rival in rivals.values() for entry in rival.entries)
        is_later = min(lexicons) > min(listed.source_of(entry.label_set) for entry in others)
        names = (name for entry in one.entries for name in listed.cells_in(entry.label_set))
        cell = sum(sources.usage.cells.get(key_of(name, tag), 0) for name in names)
    elif listed:
        is_lemma = any(not entry.change and listed.trust(entry, tag) > TRUSTED for entry in own)
    is_whole = any(entry.fit < LAST_PART_ONLY for entry in one.entries)
    head = one.head
    is_known = one.uses > 0 or (key, tag) in sources.attested.spellings
    word_uses = sum(rival.uses for rival in rivals.values())
    is_unattested = not word_uses
    lexicon_share = LEXICON_USES / (LEXICON_USES + word_uses)
    is_new = is_unattested and not any(rival.is_well_listed for rival in rivals.values())
    text_uses = sources.usage.uses_of(key, tag) if is_changed or is_whole else 0
    return Evidence(
        is_attested=one.uses > 0,
        attested_uses=log1p(one.uses),
        is_listed=is_whole * lexicon_share,
        trust=max(log((one.trust + 0.01) / (1.01 - one.trust)), 0) * lexicon_share,
        is_listed_by_last_part=bool(head),
        part_length=log(max(len(word) - head, 1) / USUAL_PART) if head else 0,
        part_uses=log1p(sources.usage.uses_of(key[head:], tag)) if head else 0,
        is_from_later_source=is_later * lexicon_share,
        is_in_several_sources=(len(lexicons) > 1) * lexicon_share,
        cell_uses=log1p(cell) * (is_unattested and not is_new),
        is_known_lemma=is_known,
        corpus_uses=log1p(sources.attested.uses.get(key, 0) * is_known),
        text_uses=log1p(text_uses) * is_unattested,
        is_listed_lemma=is_lemma,
        is_listed_form=bool(own) and not is_lemma,
        is_text_word=one.is_made and text_uses > 0,
        edit=log(one.edit + UNLIKELY) * (not is_new) * is_unattested,
        new_edit=log(one.edit + (LISTED_EDIT if is_whole else UNLIKELY)) * is_new,
        is_unchanged=is_unattested and not is_changed,
        is_new_and_unchanged=is_new and not is_changed,
        grows_from_a_letter=len(word) == 1 < len(key) and not one.uses,
        gains_a_space=" " in key and " " not in word and not one.uses,
    )
