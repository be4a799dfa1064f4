"""Starts a layout from the track-level network of a dataset or of a railML file."""
