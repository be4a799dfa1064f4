"""Applies an update that is given as triples."""
