"""The SPARQL endpoint, and the consumer that fills its store. docs/sparql.md explains both."""
