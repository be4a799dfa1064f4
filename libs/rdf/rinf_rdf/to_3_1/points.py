"""Places an operational point, which 3.1 does with net references."""

from rinf_contracts.network import MANAGER_TAG, Part
from rinf_rdf.classes import KILOMETRES_AT
from rinf_rdf.terms import Statement
from rinf_rdf.to_3_1.nodes import point_reference
from rinf_rdf.to_3_1.survey import Survey
from rinf_rdf.to_3_1.terms import MANAGER
from rinf_rdf.to_3_1.values import Stated
from rinf_rdf.values.codecs import Encoded
from rinf_rdf.values.net_references.terms import NET_REFERENCE, ON_LINE
from rinf_rdf.values.places import HAS_GEOMETRY


def locate_point(point: Part, stated: list[Stated], subject: str, survey: Survey) -> Encoded:
    """Put the position and the kilometres on a derived net reference, unless stored references have them.

    `subject` is the IRI for that reference. The kilometres are taken out of `stated`.
    """
    links = {
        index: each.written.statements[0] for index, each in enumerate(stated) if each.written.statements
    }
    stored = [index for index, link in links.items() if link[0] == NET_REFERENCE]
    kilometres = {index: point.entries[index] for index, link in links.items() if link[0] == ON_LINE}
    derived = [] if stored else [link for link in links.values() if link[0] == HAS_GEOMETRY][:1]
    statements: list[Statement] = []
    covered: set[int] = set()
    for index in stored:
        if found := survey.railway_locations_in(point.entries[index], kilometres):
            covered.update(found)
            statements.append((KILOMETRES_AT, links[index][1]))
    for index in kilometres:
        derived += [] if index in covered else [links[index]]
        kept = Encoded((), () if index in covered else stated[index].written.nodes)
        stated[index] = stated[index]._replace(written=kept)
    for index, link in links.items():
        # The reader takes a point's manager only where none of its tracks has the same, so the note must hold it.
        if link[0] == MANAGER and point.entries[index].given in _managers_inside(point):
            stated[index] = stated[index].nowhere()._replace(written=stated[index].written)
    if not derived:
        return Encoded(tuple(statements))
    return Encoded(
        (*statements, (NET_REFERENCE, subject)), (point_reference(subject, *dict.fromkeys(derived)),)
    )


def _managers_inside(point: Part) -> set[str | None]:
    parts = (part for inner in point.parts for part in inner.walk())
    return {entry.given for part in parts for entry in part.entries if entry.name.endswith(MANAGER_TAG)}
