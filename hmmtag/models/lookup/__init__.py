"""How an HMM or the baseline finds the candidate tags of a word.

Read `model` first. `forms` says under which spellings a word is looked up, `entries` keeps each
word's candidates, and `new_entries` works them out for a word that has none yet.
"""
