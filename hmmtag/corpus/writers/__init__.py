"""A file for each format that is written.

Read `base` for what a writer is, and `registry` for the table of them. `printing` has the array
operations that they share.
"""
