"""Scores, intervals and cross-validation, and the reports that show them and the models."""
