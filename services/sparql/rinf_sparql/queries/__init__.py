"""Runs queries in confined processes."""
