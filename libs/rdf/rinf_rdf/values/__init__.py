"""How each kind of value is written as triples, and read from them."""
