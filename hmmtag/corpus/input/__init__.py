"""From a path to its text.

`folders` lists the files, `source` gives a file's bytes, and `opening` tells a binary document from
text. `decoding` makes text of the bytes, in the encoding that `encodings` finds.
"""
