"""Reads a graph into parts."""
