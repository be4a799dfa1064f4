"""An undertaking's own judgements of rows, and what they rest on."""
