"""Decides on full datasets, and stores what is published."""
