"""Keeps the IRIs and language tags that a submitted file gave its nodes, and gives them back."""
