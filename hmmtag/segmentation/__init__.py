"""Raw text to sentences and words.

Read `segmenter` first: it runs the steps, and each has a file beside it.
"""
