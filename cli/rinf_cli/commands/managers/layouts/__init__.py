"""The commands for ETCS layouts."""
