"""A three-way merge of one element, day by day. Reverts and full files that keep updates both use it."""
