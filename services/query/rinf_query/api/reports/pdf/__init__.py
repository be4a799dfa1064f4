"""Typesets a document as PDF."""
