"""Models: each turns a batch of sentences into a scored lattice.

Read `base` for what every model offers, and `lookup_model` for how an HMM or the baseline finds
the candidate tags of a word.
"""
