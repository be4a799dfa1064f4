"""Conformity that is presumed where a manager declares a parameter harmonised over its network."""
