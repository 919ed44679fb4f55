"""The figures: scores, intervals, comparisons and cross-validation.

Read `outcome`, which lines a tagger up with the gold tags, and then `scores`.
"""
