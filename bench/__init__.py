"""Benchmarks. `python -m bench` prints each measurement beside its target, and a baseline from the same run."""
