"""Searches and looks up the elements of the track-level network."""
