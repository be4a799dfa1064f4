"""Rules about positions and lengths."""
