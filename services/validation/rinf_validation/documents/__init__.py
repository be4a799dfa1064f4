"""Keeps track of a dataset's documents, and of the findings about them."""
