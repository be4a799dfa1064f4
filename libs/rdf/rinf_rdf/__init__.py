"""Converts the network model to triples of ERA's vocabulary 3.0, and back. Terms are strings in N-Triples syntax."""

from rinf_rdf.graph import Graph
from rinf_rdf.iris import Context
from rinf_rdf.reader.parts import TooRepetitive, elements_of
from rinf_rdf.writer import nodes_of, triples_of

__all__ = ["Context", "Graph", "TooRepetitive", "elements_of", "nodes_of", "triples_of"]
