"""The IRI that a submitter gave to the geometry of an element of the track-level network, for updates to name."""

from rinf_contracts.network import TOPOLOGY_KINDS, Part
from rinf_rdf.iris import Context
from rinf_rdf.to_3_1.descriptions import Describer
from rinf_rdf.to_3_1.given.keys import ValueNodes
from rinf_rdf.to_3_1.survey import Survey
from rinf_rdf.values.places import HAS_GEOMETRY


def given_geometry(part: Part) -> str | None:
    """Return the IRI, without its brackets."""
    key = _key(part) if part.given_terms else None
    return next((term[1:-1] for each, term in part.given_terms if each == key), None)


def keep_geometry(part: Part, iri: str) -> None:
    """Make this the IRI of the part's present geometry."""
    if key := _key(part):
        others = {each: term for each, term in part.given_terms if term != f"<{iri}>"}
        part.given_terms = tuple(sorted((others | {key: f"<{iri}>"}).items()))


def _key(part: Part) -> str | None:
    if part.kind not in TOPOLOGY_KINDS:
        return None
    described = Describer(Context("-"), Survey()).alone(part, "-")
    values = ValueNodes(described.nodes)
    links = (each for each in described.statements if each[0] == HAS_GEOMETRY and values.behind(each))
    return next((values.key("", each) for each in links), None)
