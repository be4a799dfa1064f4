"""Rewrites what a graph says in vocabulary 3.1 into the shape of 3.0. What has no such shape stays as it is."""

from rinf_rdf.from_3_1 import containment, locations, managers, renamed_properties, subsets, validity
from rinf_rdf.from_3_1.rewriter import Rewriting
from rinf_rdf.graph import Graph
from rinf_rdf.terms import era

__all__ = ["rewrite_3_1"]

_STRUCTURE = (
    "RunningTrack CommonCharacteristicsSubset hasPart isPartOf belongsTo contains netReference validity "
    "infrastructureManager primaryLocation hasLrsCoordinate minVehicleImpedanceVoltages MinimumVerticalRadius"
)


def rewrite_3_1(graph: Graph) -> None:
    """Goes by the triples and not by a stated version, since files and updates mix the two."""
    marks = {*map(era, _STRUCTURE.split()), *renamed_properties.newer_names()}
    if not any(predicate in marks or term in marks for predicate, term in graph.statements()):
        return
    rewriting = Rewriting(graph)
    containment.link_parts(rewriting)
    subsets.share(rewriting)
    renamed_properties.rename(rewriting)
    locations.locate(rewriting)
    managers.name_managers(rewriting)
    validity.date(rewriting)
    rewriting.finish()
