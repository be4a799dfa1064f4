"""Rewrites what a graph says in vocabulary 3.1 into the shape of 3.0. What has no such shape stays as it is."""

from rinf_rdf.from_3_1 import (
    containment,
    elements,
    locations,
    managers,
    renamed_properties,
    subsets,
    validity,
)
from rinf_rdf.from_3_1.reused_concepts import resolve_reused_concepts
from rinf_rdf.from_3_1.rewriter import Rewriter
from rinf_rdf.from_3_1.topology import Topology
from rinf_rdf.graph import RdfGraph
from rinf_rdf.terms import era

__all__ = ["rewrite_3_1"]

_STRUCTURE = (
    "RunningTrack CommonCharacteristicsSubset hasPart isPartOf belongsTo contains netReference validity "
    "infrastructureManager primaryLocation hasLrsCoordinate minVehicleImpedanceVoltages MinimumVerticalRadius"
)


def rewrite_3_1(graph: RdfGraph) -> None:
    """Rewrite the graph in place. 3.1 is detected by its terms, not by a stated version, since files mix the two."""
    resolve_reused_concepts(graph)
    marks = {*map(era, _STRUCTURE.split()), *renamed_properties.newer_names()}
    marks |= {*elements.KIND_OF_CLASS, *elements.KIND_OF_PROPERTY}
    if not any(predicate in marks or term in marks for predicate, term in graph.statements()):
        return
    rewriter = Rewriter(graph)
    elements.find_elements(rewriter)
    topology = Topology(rewriter)
    containment.link_parts(rewriter, topology)
    elements.declare_loose_parts(rewriter)
    subsets.rewrite_subsets(rewriter)
    renamed_properties.rename_properties(rewriter)
    locations.rewrite_locations(rewriter, topology)
    managers.rewrite_managers(rewriter)
    validity.rewrite_validity(rewriter)
    rewriter.finish()
