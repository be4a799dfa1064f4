"""Warns managers before the validity of their data ends."""
