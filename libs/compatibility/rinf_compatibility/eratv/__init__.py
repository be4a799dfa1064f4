"""Reads a vehicle type as the European Register of Authorised Types of Vehicles exports it."""
