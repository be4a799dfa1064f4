"""Turns a path over linear elements into legs, and describes it."""
