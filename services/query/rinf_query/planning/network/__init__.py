"""The network as a graph in memory, and shortest paths through it."""
