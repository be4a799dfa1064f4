"""The collections of the track-level network."""
