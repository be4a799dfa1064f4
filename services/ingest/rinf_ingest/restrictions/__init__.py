"""Takes requests to impose, amend and lift temporary speed restrictions."""
