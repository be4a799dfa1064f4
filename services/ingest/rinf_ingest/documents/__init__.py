"""Takes the documents that parameters refer to."""
