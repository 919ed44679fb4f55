"""Viterbi, forward-backward and n-best: arrays in, arrays out. Knows no words and no files.

Read `hmmtag.textbook` first, for each algorithm in a few lines. `graph` says what a lattice is,
and `sweep` runs the same recurrences on many sentences at once. The other files build on those two.
"""
