"""Consumes a topic with exactly-once effects."""
