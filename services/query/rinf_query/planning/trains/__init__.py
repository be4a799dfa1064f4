"""Resolves the train that a request names or describes."""
