"""The manager's code, which 3.1 gives on a body that has the role of infrastructure manager."""

import re

from rinf_rdf.classes import GROUP_LINKS
from rinf_rdf.from_3_1.rewriter import POINT, SECTION, Rewriting
from rinf_rdf.properties import properties_of
from rinf_rdf.terms import era, last_segment, literal

MANAGER = era("infrastructureManager")
_IM_CODE, _CODE, _ROLE, _ROLE_OF = map(era, ("imCode", "organisationCode", "role", "roleOf"))
_IN_IRI = re.compile(r"([0-9A-Z]{4})(?:[_-]IM)?")


def name_managers(rewriting: Rewriting) -> None:
    stated = list(rewriting.graph.having(MANAGER))
    if not stated:
        return
    bodies = {role: body for body, _, role in rewriting.graph.having(_ROLE)}
    codes = {role: _code(rewriting, role, bodies.get(role)) for role in {role for _, _, role in stated}}
    placed: set[str] = set()
    for element in rewriting.instances(POINT, SECTION):
        placed |= _name_in(rewriting, element, codes)
    # Systems, posts and locations are dissolved into parts, which name the manager already.
    described = rewriting.dissolved() | {term for _, _, term in rewriting.graph.having(*GROUP_LINKS)}
    for subject, _, role in stated:
        if subject not in rewriting.classes and codes[role] in placed and subject in described:
            rewriting.graph.discard(subject, (MANAGER, role))


def _name_in(rewriting: Rewriting, element: str, codes: dict[str, str | None]) -> set[str]:
    """A part that names no manager has its holder's. One that has no room for a code may share another's."""
    family, placed = rewriting.family(element), set()
    roles: dict[str, str | None] = {}
    for subject, kind, holder in family:
        own = rewriting.first(subject, MANAGER)
        roles[subject] = own or roles.get(holder or "")
        code = codes.get(roles[subject] or "")
        has_code_property = _IM_CODE in properties_of(kind).by_predicate
        if code and has_code_property and (own or not rewriting.first(subject, _IM_CODE)):
            rewriting.graph.add(subject, _IM_CODE, code)
            placed.add(code)
    for subject, _, _ in family:
        for role in rewriting.graph.objects(subject, MANAGER):
            if codes[role] in placed:
                rewriting.use(subject, MANAGER, role)
    return placed


def _code(rewriting: Rewriting, role: str, body: str | None) -> str | None:
    """ERA describes the bodies itself, so a file may give no more than an IRI that ends in the code."""
    if role[0] == '"':
        return role
    if body:
        rewriting.use(body, _ROLE, role)
    body = rewriting.take(role, _ROLE_OF) or body
    rewriting.take(role, era("hasOrganisationRole"))
    if code := rewriting.take(body, _CODE, _IM_CODE) or rewriting.take(role, _CODE, _IM_CODE):
        return code
    named = _IN_IRI.fullmatch(last_segment(body or role) or "")
    return literal(named[1]) if named else None
