"""Partial updates that stand: their values differ from what the dataset's last full file said."""
