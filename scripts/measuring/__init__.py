"""Measuring the figures in docs/results.md."""
