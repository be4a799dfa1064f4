"""Finds where the points and the tracks of sections lie on the linear elements."""
