"""Rules about values and parts that must agree."""
