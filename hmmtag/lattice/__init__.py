"""Viterbi, forward-backward and n-best: arrays in, arrays out. Knows no words and no files.

Read `graph` for what a lattice is and `loop` for Viterbi in plain Python. `sweep` is the same
recurrence for many sentences at once, and the other algorithms are built on it.
"""
