"""Finds operational points and sections of line."""
