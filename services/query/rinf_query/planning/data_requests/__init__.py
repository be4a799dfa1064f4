"""Requests to managers for the values that a check lacks (Regulation (EU) 2019/773, point 4.2.2.5.1 B)."""
