"""The net elements of a file, and where its objects lie on them."""
