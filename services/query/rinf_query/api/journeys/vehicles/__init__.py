"""Vehicles and trains: saved, imported from ERATV, or taken from the examples."""
