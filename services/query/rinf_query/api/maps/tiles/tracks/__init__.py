"""The layers of a tile that show the track-level network. They are read by area, as a country has too much."""
