"""The SPARQL endpoint, and the consumer that fills its store."""
