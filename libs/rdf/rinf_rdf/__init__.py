"""Converts the network model to triples of ERA's vocabulary 3.0, and back. Terms are strings in N-Triples syntax."""

from rinf_rdf.graph import RdfGraph
from rinf_rdf.iris import Context
from rinf_rdf.reader.parts import elements_of
from rinf_rdf.values.codecs import TooRepetitiveError
from rinf_rdf.writer import nodes_of, triples_of

__all__ = ["Context", "RdfGraph", "TooRepetitiveError", "elements_of", "nodes_of", "triples_of"]
