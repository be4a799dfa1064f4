"""The track-level network: its elements, and the references that place other parts on it."""
