"""Scores of translations, and statistics of rules."""
