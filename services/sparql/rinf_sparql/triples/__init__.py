"""The triples that the store holds beside the datasets' own."""
