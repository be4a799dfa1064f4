"""The versions of a dataset, and the differences between them."""
