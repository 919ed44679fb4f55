"""Hidden Markov models. For their plainest form, read `hmmtag.textbook` first.

    counts --`estimate`--> `tables` --`model`--> lattice

`smoothing` and `context` help to estimate, and `trained` saves and restores. `matrices` is an HMM
that is given directly as probabilities, which `handwritten` reads from TOML.
"""
