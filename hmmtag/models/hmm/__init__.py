"""Hidden Markov models.

Read `table` first: an HMM given as plain tables, which `handwritten` reads from TOML. `trained` is
the HMM that is estimated from a corpus, with the help of `smoothing` and `context`.
"""
