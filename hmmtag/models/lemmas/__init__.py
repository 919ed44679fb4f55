"""Lemmas.

Read `lemmatiser` first. It weighs the corpus's lemmas against those that `listed` takes from a
lexicon, falls back on `edits` of the word's ending, and lets `cues` choose where several remain.
"""
