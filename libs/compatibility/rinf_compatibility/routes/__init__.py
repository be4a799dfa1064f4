"""Applies the rows along a route, and reports what they find."""
