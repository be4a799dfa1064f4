"""Edits of the network's structure: splits, joins, renamings and renewals."""
