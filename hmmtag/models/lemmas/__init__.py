"""Lemmas.

Read `lemmatiser` first, and then `candidates`. Those come from what is `attested` in the corpus,
from what is `listed` in a lexicon, and from `edits` of the word's ending. They are ranked on their
`evidence`, such as their `usage` in a large text. Where several remain, `cues` from the `context`
choose among them.
"""
