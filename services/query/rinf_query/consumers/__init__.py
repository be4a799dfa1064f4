"""Writes events from the log into the tables."""
