"""Reading and writing corpora and text. Knows nothing of models.

Read `batch` first: it is what readers give and `writers/` take. `input/` makes text of a file's
bytes, `detect/` names its format, and `reader` cuts it into blocks of whole sentences for a file in
`formats/`. `documents/` and `tables/` take the prose out of other files.
"""
