"""Divides the topology among operational points and sections of line, and builds their parts."""
