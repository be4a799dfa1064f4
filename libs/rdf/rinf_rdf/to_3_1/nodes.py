"""The nodes of values in 3.1. A function that returns several puts the one to link to first."""

from functools import lru_cache

from rinf_contracts.catalogue.composites import figure
from rinf_rdf.classes import CLASSES, DERIVED, EXPORTED
from rinf_rdf.iris import Context, name_of
from rinf_rdf.terms import (
    ERA,
    GEO,
    LABEL,
    OWN,
    RDFS,
    TIME,
    TYPE,
    Node,
    Statement,
    era,
    literal,
    text_of,
    typed,
)
from rinf_rdf.to_3_1.readiness.rules import rules_by_property
from rinf_rdf.to_3_1.terms import NEWER_CLASSES, ROLE, ROLE_OF
from rinf_rdf.values.concepts import concepts_3_1
from rinf_rdf.values.net_references.terms import POST, POST_OFFSET, SYSTEM
from rinf_rdf.values.places import AS_WKT, KILOMETRE, LATITUDE, LONGITUDE
from rinf_rdf.values.scalars import double, numeral

_GEOMETRY = (TYPE, f"<{GEO}Geometry>")
_LIMITATION_NUMBER = era("frenchTrainDetectionSystemLimitationNumber")
_NUMBERS = ("integer", "unsignedInt", "decimal", "double")
_AT_THE_POST = (POST_OFFSET, double(0))
_BODIES = f"{ERA}body/organisation/"
_OWN_CLASSES = {
    DERIVED[
        1
    ]: "A node that the submitted data does not have, and that ERA's vocabulary needs to hold a value.",
    EXPORTED[1]: "A part under its manager's IRI that states all its values, so that none is to be inferred.",
    **{each.term: "" for each in CLASSES.values() if OWN in each.term},
}


def newer_node(node: Node) -> Node:
    statements: list[Statement] = []
    for predicate, term in node.statements:
        if predicate == TYPE:
            statements += ((TYPE, each) for each in NEWER_CLASSES.get(term, (term,)))
        elif predicate == AS_WKT:
            statements += [(predicate, term)] if statements else [_GEOMETRY, (predicate, term)]
        elif predicate not in (LATITUDE, LONGITUDE):
            statements.append(newer_statement((predicate, term)))
    return Node(node.subject, tuple(statements), node.shared)


def newer_statement(statement: Statement) -> Statement:
    """Give a value the concept or the type of literal that 3.1 has for it."""
    predicate, term = statement
    if predicate == _LIMITATION_NUMBER:  # The catalogue has no list for it.
        return predicate, term.replace("/rinf/", "/")
    if term[0] != '"':
        return predicate, concepts_3_1().get(term, term)
    rule = rules_by_property().get(predicate)
    if rule is None or (term.endswith(('"', f"#{rule.datatype}>")) and rule.format != "etcs-distance"):
        return statement
    if rule.datatype == "string":
        return predicate, literal(text_of(term) or "")
    number = numeral(term) if rule.datatype in _NUMBERS and not term.endswith('"') else None
    if number is None or rule.datatype is None:
        return statement
    if rule.format == "etcs-distance":  # ERA's pattern wants a point in 0, and none from 10,000 on.
        return predicate, typed("0.0" if number == "0" else number, rule.datatype)
    is_whole = "." not in number and rule.datatype != "double"
    return predicate, typed(number, rule.datatype) if is_whole else double(float(number))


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


@lru_cache(maxsize=4096)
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
    said = ((POST, post.subject), _AT_THE_POST)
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
