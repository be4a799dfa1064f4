"""Decides what becomes of a submission. Nothing here talks to a server."""
