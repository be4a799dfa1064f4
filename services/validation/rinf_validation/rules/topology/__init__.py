"""Rules about how elements are identified and connected."""
