"""Lets triples name the geometry of an element of the track-level network by the IRI that its manager gave it."""

from collections.abc import Collection, Sequence
from datetime import UTC, datetime

from rinf_contracts.network import Part
from rinf_contracts.values import Period
from rinf_rdf import Context, RdfGraph, nodes_of
from rinf_rdf.iris import minted_for
from rinf_rdf.terms import Node, is_iri
from rinf_rdf.to_3_1.given.geometry import given_geometry, keep_geometry
from rinf_rdf.values.places import HAS_GEOMETRY
from rinf_rdf.writer import subjects_of
from rinf_validation.updates.editing.periods import ALWAYS, applies_in


def nodes_with_given_geometry(
    descriptions: Sequence[Part], iris: Collection[str], context: Context, window: Period
) -> list[Node]:
    """Return an element's nodes. If `iris` has its geometry, that of the effective period goes by that IRI."""
    nodes = nodes_of(descriptions, context)
    days = Period(datetime.now(UTC).date()) if window == ALWAYS else window
    names: dict[str, str] = {}
    for part in sorted(descriptions, key=lambda part: not applies_in(part, days)):
        if (iri := given_geometry(part)) in iris and f"<{iri}>" not in names.values():
            own = nodes_of([part], context)[0].statements
            names |= {term: f"<{iri}>" for predicate, term in own if predicate == HAS_GEOMETRY}
    return (
        [
            Node(
                names.get(subject, subject),
                tuple((link, names.get(term, term)) for link, term in said),
                shared,
            )
            for subject, said, shared in nodes
        ]
        if names
        else nodes
    )


def given_geometries(graph: RdfGraph) -> dict[str, str]:
    """Return the manager's IRI of each subject's geometry. Call it before the graph is read, which consumes it."""
    links = graph.having(HAS_GEOMETRY)
    return {subject: term[1:-1] for subject, _, term in links if is_iri(term) and not minted_for(term)}


def keep_geometries(descriptions: Sequence[Part], given: dict[str, str], context: Context) -> None:
    for part, subject in subjects_of(descriptions, context) if given else ():
        if subject in given:
            keep_geometry(part, given[subject])
