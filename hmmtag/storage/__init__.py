"""Model files.

`model_file` says what a file holds, `container` how that is laid out in bytes, and `locations`
where files are found and how they are replaced.
"""
