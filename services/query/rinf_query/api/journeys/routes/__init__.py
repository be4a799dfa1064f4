"""Routes between operational points."""
