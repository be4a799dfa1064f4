"""Routes that an organisation has saved, and their verdicts over time."""
