"""A project folder: its settings, corpus, rule files and cache."""
