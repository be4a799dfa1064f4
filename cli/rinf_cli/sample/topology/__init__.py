"""Lays the tracks of a fictional country: linear elements, switches and signals, in the JSON format."""
