"""Routes, route checks, and what organisations save for them."""
