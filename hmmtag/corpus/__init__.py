"""Reading and writing corpora and text. Knows nothing of models.

`source` decodes a file, `detect` names its format, and `reader` cuts it into blocks of whole
sentences. Each format has a file that parses such blocks; `formats` lists them.
"""
