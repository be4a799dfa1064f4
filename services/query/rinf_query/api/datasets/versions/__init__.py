"""What the register said at any time: a consumer of its own, and the reads of its tables."""
