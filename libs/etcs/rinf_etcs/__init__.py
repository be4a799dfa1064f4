"""Checks the layout of an ETCS level 2 line, and derives from it. An aid that controls no train."""
