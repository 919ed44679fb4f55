"""The road from text to tags: read, segment, tag, annotate, write.

Read `job` first, then `tagging`. `workers` and `cluster` run the same job on other processes.
"""
