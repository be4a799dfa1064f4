"""OGC API Features, Part 1, on top of the search."""
