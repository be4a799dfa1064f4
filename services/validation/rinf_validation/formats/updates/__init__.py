"""Readers of partial updates."""
