"""Models: each turns a batch of sentences into a scored lattice.

Read `base` for what every model offers, and then `hmm/`.
"""
