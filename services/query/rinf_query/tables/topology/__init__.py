"""The index of the track-level network: what a search scans, and what lies on each linear element."""
