"""Follows points and restrictions to the elements that succeed theirs."""
