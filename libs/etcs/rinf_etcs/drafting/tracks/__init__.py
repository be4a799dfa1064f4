"""Makes the tracks, switches, kilometres and speed boards of a layout from pieces of linear elements."""
