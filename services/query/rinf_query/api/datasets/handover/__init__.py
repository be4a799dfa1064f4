"""The archive that a manager hands to ERA: the dataset in vocabulary 3.1, its readiness, and what has changed."""
