"""The consumer that keeps every version, until its retention ends."""
