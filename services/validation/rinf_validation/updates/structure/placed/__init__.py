"""Divides and unites the values that have a place along a section."""
