"""Organisations, users and their tokens."""
