"""The consumer that archives each submitted file."""
