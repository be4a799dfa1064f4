"""Routes that an organisation keeps, and the watch on their verdicts."""
