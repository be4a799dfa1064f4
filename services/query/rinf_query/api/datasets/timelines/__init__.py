"""The history of one element."""
