"""The nodes that 3.1 has where 3.0 has a plain value. Each function returns its node first, then those behind it."""

from functools import lru_cache

from rinf_contracts.catalogue.composites import figure
from rinf_rdf.classes import CLASSES, DERIVED, EXPORTED
from rinf_rdf.iris import Context, name_of
from rinf_rdf.terms import ERA, LABEL, OWN, RDFS, TIME, TYPE, Node, Statement, era, literal, text_of
from rinf_rdf.to_3_1.terms import ROLE, ROLE_OF
from rinf_rdf.values.net_references import POST, POST_OFFSET, SYSTEM
from rinf_rdf.values.places import KILOMETRE
from rinf_rdf.values.scalars import double

_BODIES = f"{ERA}body/organisation/"
_OWN_CLASSES = {
    DERIVED[
        1
    ]: "A node that the submitted data does not have, and that ERA's vocabulary needs to hold a value.",
    EXPORTED[1]: "A part under its manager's IRI that states all its values, so that none is to be inferred.",
    **{each.term: "" for each in CLASSES.values() if OWN in each.term},
}


def own_classes() -> list[Node]:
    """Declare the register's classes, since ERA's shapes warn of every IRI that has no type."""
    declared = ((TYPE, f"<{RDFS}Class>"), DERIVED)
    return [
        Node(term, (*declared, *([(f"<{RDFS}comment>", in_english(comment))] if comment else [])))
        for term, comment in _OWN_CLASSES.items()
    ]


def in_english(text: str) -> str:
    return f"{literal(text)}@en"


def value_node(context: Context, collection: str, of_class: str, *statements: Statement) -> Node:
    """Return a node that is named by its values, and shared by all that have them."""
    names = (text_of(term) or term[1:-1].rpartition("/")[2] for _, term in statements)
    return Node(context.value_iri(collection, *names), ((TYPE, era(of_class)), *statements), shared=True)


def manager(code: str) -> tuple[Node, ...]:
    """Return an organisation's role as infrastructure manager, under the IRIs that ERA has for both."""
    name = name_of(code)
    role, body = f"<{_BODIES}organisationRole/{name}_IM>", f"<{_BODIES}{name}>"
    kind = (era("hasOrganisationRole"), f"<{ERA}concepts/organisation-roles/IM>")
    return (
        Node(role, ((TYPE, era("OrganisationRole")), kind, (ROLE_OF, body)), shared=True),
        Node(
            body, ((TYPE, era("Body")), (era("organisationCode"), literal(code)), (ROLE, role)), shared=True
        ),
    )


@lru_cache(maxsize=4096)
def interval(context: Context, first: str | None, last: str | None) -> tuple[Node, ...]:
    """Return a period of validity, given the terms of its first and last day."""
    instants = {
        f"<{TIME}{link}>": Node(
            context.value_iri("days", text_of(day) or ""),
            ((TYPE, f"<{TIME}Instant>"), (f"<{TIME}inXSDDate>", day)),
            shared=True,
        )
        for link, day in (("hasBeginning", first), ("hasEnd", last))
        if day
    }
    types = (era("TemporalFeature"), f"<{TIME}Interval>", f"<{TIME}TemporalEntity>")
    statements = (*((TYPE, each) for each in types), *((link, day.subject) for link, day in instants.items()))
    subject = context.value_iri("periods", text_of(first) or "-", text_of(last) or "-")
    return Node(subject, statements, shared=True), *instants.values()


def positioning_system(context: Context, line: str) -> Node:
    named = ((era("lineId"), literal(line)), (LABEL, in_english(line)))
    statements = ((TYPE, era("LinearPositioningSystem")), DERIVED, *named)
    return Node(context.value_iri("lines", line), statements, shared=True)


def line_coordinate(context: Context, kilometre: float, line: str | None) -> tuple[Node, ...]:
    """Return a place on a line. Its post stands at that very kilometre, since the real posts are not known."""
    systems = [positioning_system(context, line)] if line else []
    name = (line or "-", figure(kilometre))
    said = ((KILOMETRE, double(kilometre)), *((SYSTEM, each.subject) for each in systems))
    post = Node(
        context.value_iri("posts", *name), ((TYPE, era("KilometricPost")), DERIVED, *said), shared=True
    )
    said = ((POST, post.subject), (POST_OFFSET, double(0)))
    of_class = (TYPE, era("LinearPositioningSystemCoordinate"))
    return (
        Node(context.value_iri("coordinates", *name), (of_class, DERIVED, *said), shared=True),
        post,
        *systems,
    )


def point_reference(subject: str, *statements: Statement, shared: bool = False) -> Node:
    """Return a net reference that lies on no linear element, and only carries a position or kilometres."""
    types = ((TYPE, era("NetPointReference")), (TYPE, era("NetBasicReference")), DERIVED)
    return Node(subject, (*types, *statements), shared)
