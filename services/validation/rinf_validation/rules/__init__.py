"""The validation rules, grouped by what they check."""
