"""Tells users what was decided and what changed."""
