"""Builds the SQL of a search's filters."""
