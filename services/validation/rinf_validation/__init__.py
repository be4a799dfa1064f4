"""Reads submissions, applies the rules, and decides to publish or reject."""
