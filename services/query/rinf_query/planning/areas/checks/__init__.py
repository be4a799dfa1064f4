"""Checks the elements of a network one at a time, as a route check would."""
