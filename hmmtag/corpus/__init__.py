"""Reading and writing corpora and text. Knows nothing of models.

Read `batch` first: it is what readers give and writers take. `source` decodes a file, `detect`
names its format, and `reader` cuts it into blocks of whole sentences for a file in `formats/`.
"""
