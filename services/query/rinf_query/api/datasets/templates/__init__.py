"""Sheets of the current values, to edit and send back as a partial update."""
