"""Programs that maintain the repository. They are not in the wheel."""
