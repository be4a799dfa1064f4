"""Where a vehicle may run: the figures, the sections and the map."""
