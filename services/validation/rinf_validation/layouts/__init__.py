"""Decides on ETCS layouts."""
