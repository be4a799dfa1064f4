"""Answers readers from the tables."""
