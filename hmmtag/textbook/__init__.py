"""The lectures, as code that runs. The rest of the package is faster, and is tested against this.

Read `hmm` for forward, backward, Viterbi and Baum-Welch, and `tnt` for a whole trigram tagger.
`base` has what no lecture needs: checking, files and drawing.
"""
