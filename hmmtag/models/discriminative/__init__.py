"""Taggers that score tags by features of the sentence, and give no probability to words.

Read `base`, then `local` for maxent and the MEMMs, or `crf`. `window` lists the features.
"""
