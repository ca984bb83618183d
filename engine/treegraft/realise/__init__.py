"""From a target tree to text."""
