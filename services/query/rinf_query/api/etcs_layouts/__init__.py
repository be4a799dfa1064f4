"""ETCS layouts: their versions, and their check against the design rules and the register."""
