"""Patterns over words. Read `matching.py` first, then `syntax.py` and `patterns.py`."""
