"""Adds a later version of ERA's vocabulary to the catalogue, from the files that ERA publishes."""
