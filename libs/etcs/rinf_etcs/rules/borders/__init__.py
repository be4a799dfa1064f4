"""Rules about the borders of the level 2 area and between RBCs."""
