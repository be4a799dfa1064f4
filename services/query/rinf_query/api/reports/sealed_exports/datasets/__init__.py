"""What is sealed of one dataset: its certificate, its export and its network statement."""
