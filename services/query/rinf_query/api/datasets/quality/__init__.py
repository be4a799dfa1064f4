"""The quality report and the standing findings of a dataset."""
