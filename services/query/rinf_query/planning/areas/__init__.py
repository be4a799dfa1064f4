"""Checks a train against every section of a network, and finds what it can reach."""
