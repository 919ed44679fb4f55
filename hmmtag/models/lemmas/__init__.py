"""Lemmas.

Read `lemmatiser` first. It weighs the lemmas that are `attested` in the corpus against those that
are `listed` in a lexicon, falls back on `edits` of the word's ending, and lets `cues` choose where
several remain.
"""
