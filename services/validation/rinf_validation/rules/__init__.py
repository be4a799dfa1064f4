"""The rules, in a file for each kind of fault."""
