"""Routes across the network."""
