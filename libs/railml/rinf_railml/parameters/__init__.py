"""The values that a file states along its net elements, and those that hold for a whole track."""
