"""Rules about the track-level network, and about the parts that lie on it."""
