"""Explains why there is no route."""
