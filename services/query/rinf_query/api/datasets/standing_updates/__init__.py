"""The partial updates that a dataset's full files lack, and what one file does to them."""
