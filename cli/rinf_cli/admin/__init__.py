"""What `rinf users`, `rinf tokens` and `rinf datasets` are built from."""
