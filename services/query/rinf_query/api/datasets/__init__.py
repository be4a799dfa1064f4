"""Datasets, their counts and their exports."""
