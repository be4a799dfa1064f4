"""Lists and serves the documents that parameters refer to."""
