"""Widgets that know nothing of rules or trees."""
