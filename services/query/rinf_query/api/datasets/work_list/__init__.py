"""A dataset's findings as a work list: who mends each, which are accepted, and how their number develops."""
