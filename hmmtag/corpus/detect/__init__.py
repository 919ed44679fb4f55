"""Telling what a file is.

Read `decision` first: it goes by what a file declares, and asks `guessing` only where it declares
nothing. `plausibility` looks afterwards for signs of a misreading.
"""
