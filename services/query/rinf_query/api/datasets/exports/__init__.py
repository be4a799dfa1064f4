"""Writers of the formats that a dataset leaves in."""
