"""Finds what temporary restrictions close in points, and on sections that have been replaced."""
