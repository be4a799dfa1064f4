"""Copies a backup with another number of partitions. It is the one way to move a key and keep its order."""
