"""The schematic of an operational point: which linear elements it shows, and where each is drawn."""
