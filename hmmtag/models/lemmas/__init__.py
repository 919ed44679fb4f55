"""Lemmas.

Read `lemmatiser` first, and then `candidates`. Those come from what is `attested` in the corpus,
from what is `listed` in a lexicon, and from `edits` of the word's ending. `usage` says how common
each is in a large text, and `cues` let the context choose where several remain.
"""
