"""Compares a full file with what has changed in the register, and keeps the partial updates that it lacks."""
