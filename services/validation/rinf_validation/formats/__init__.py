"""Turns the files that people send into elements of the network model."""
