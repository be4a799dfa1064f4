"""Finds points, sections, tracks, platforms, sidings and tunnels."""
