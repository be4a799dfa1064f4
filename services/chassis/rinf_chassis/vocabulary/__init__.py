"""Our model as triples of ERA's vocabulary 3.0, and back. Terms are strings, as N-Triples writes them."""

from rinf_chassis.vocabulary.graph import Graph
from rinf_chassis.vocabulary.naming import Context
from rinf_chassis.vocabulary.reading import TooRepetitive, elements_of
from rinf_chassis.vocabulary.writing import nodes_of, triples_of

__all__ = ["Context", "Graph", "TooRepetitive", "elements_of", "nodes_of", "triples_of"]
