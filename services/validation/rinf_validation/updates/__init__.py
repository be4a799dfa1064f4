"""Applies a partial update to the elements that it names."""
