"""Lookups and searches of elements, and the parameter catalogue."""
