"""Requests for the values that a check lacks."""
