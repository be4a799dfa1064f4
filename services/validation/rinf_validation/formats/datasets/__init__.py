"""Readers of full datasets."""
