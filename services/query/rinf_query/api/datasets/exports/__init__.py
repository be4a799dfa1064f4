"""Writers of the export formats of a dataset."""
