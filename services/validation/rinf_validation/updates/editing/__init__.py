"""Applies the changes of an update to a working copy."""
