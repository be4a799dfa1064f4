"""Computations on the track-level network: how its elements join, and where a reference lies. No I/O."""
