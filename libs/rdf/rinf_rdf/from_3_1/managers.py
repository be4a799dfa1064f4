"""Rewrites the manager's code, which 3.1 gives on a body that has the role of infrastructure manager."""

import re

from rinf_contracts.network import TOPOLOGY_KINDS, Kind
from rinf_rdf.classes import CLASSES, GROUP_LINKS
from rinf_rdf.from_3_1.rewriter import POINT, SECTION, Rewriter
from rinf_rdf.properties import properties_of
from rinf_rdf.terms import era, last_segment, literal

MANAGER = era("infrastructureManager")
_IM_CODE, _CODE, _ROLE, _ROLE_OF = map(era, ("imCode", "organisationCode", "role", "roleOf"))
_IN_IRI = re.compile(r"([0-9A-Z]{4})(?:[_-]IM)?")


def rewrite_managers(rewriter: Rewriter) -> None:
    stated = list(rewriter.graph.having(MANAGER))
    if not stated:
        return
    bodies = {role: body for body, _, role in rewriter.graph.having(_ROLE)}
    codes = {role: _code(rewriter, role, bodies.get(role)) for role in {role for _, _, role in stated}}
    placed: set[str] = set()
    for element in rewriter.instances(POINT, SECTION, *(CLASSES[kind].term for kind in TOPOLOGY_KINDS)):
        placed |= _assign_codes(rewriter, element, codes)
    # Systems, posts and locations are dissolved into parts, which name the manager already.
    described = rewriter.inlined_nodes() | {term for _, _, term in rewriter.graph.having(*GROUP_LINKS)}
    for subject, _, role in stated:
        if subject not in rewriter.classes and codes[role] in placed and subject in described:
            rewriter.graph.discard(subject, (MANAGER, role))


def _assign_codes(rewriter: Rewriter, element: str, codes: dict[str, str | None]) -> set[str]:
    """Give each part its manager's code or its parent's, and return them. Parts with no such property share these."""
    subtree, placed = rewriter.subtree(element), set()
    roles: dict[str, str | None] = {}
    for subject, kind, parent in subtree:
        own, is_exported = rewriter.first(subject, MANAGER), rewriter.is_exported(subject)
        roles[subject] = own or (None if is_exported else roles.get(parent or ""))
        code = codes.get(roles[subject] or "")
        has_code_property = (
            _IM_CODE in properties_of(kind).by_predicate and kind is not Kind.OPERATIONAL_POINT
        )
        if code and has_code_property and (own or not rewriter.first(subject, _IM_CODE)):
            further = map(codes.get, rewriter.graph.objects(subject, MANAGER)) if is_exported else ()
            for each in filter(None, (code, *further)):
                rewriter.graph.add(subject, _IM_CODE, each)
                placed.add(each)
    code = codes.get(roles[element] or "")
    if (
        code and code not in placed and rewriter.classes[element] == POINT
    ):  # No track names the point's manager.
        rewriter.graph.add(element, _IM_CODE, code)
        placed.add(code)
    for subject, _, _ in subtree:
        for role in rewriter.graph.objects(subject, MANAGER):
            if codes[role] in placed:
                rewriter.use(subject, MANAGER, role)
    return placed


def _code(rewriter: Rewriter, role: str, body: str | None) -> str | None:
    """Return a role's code. ERA describes the bodies itself, so a file may give only an IRI that ends in the code."""
    if role[0] == '"':
        return role
    if body:
        rewriter.use(body, _ROLE, role)
    body = rewriter.take(role, _ROLE_OF) or body
    rewriter.take(role, era("hasOrganisationRole"))
    if code := rewriter.take(body, _CODE, _IM_CODE) or rewriter.take(role, _CODE, _IM_CODE):
        return code
    named = _IN_IRI.fullmatch(last_segment(body or role) or "")
    return literal(named[1]) if named else None
