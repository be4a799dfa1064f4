"""The SPARQL 1.1 protocol and service description."""
