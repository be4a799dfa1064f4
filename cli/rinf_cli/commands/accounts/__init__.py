"""Commands for administrators: users, tokens, grants and signing keys."""
