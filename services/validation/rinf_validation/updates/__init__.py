"""Applies a partial update to the elements that it names. Nothing here talks to a server."""
