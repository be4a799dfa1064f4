"""Declarations that parameters are harmonised over a network."""
