"""Gives language tags to the names for which ERA's shapes demand one in English."""

from collections.abc import Sequence

from rinf_contracts.network import Kind
from rinf_rdf.terms import LABEL, Statement, Triple, era
from rinf_rdf.to_3_1.readiness.values import is_english

NAMES = {
    Kind.OPERATIONAL_POINT: era("opName"),
    Kind.SUBSET: era("subsetName"),
    **dict.fromkeys(
        (Kind.POSITIONING_SYSTEM, Kind.SWITCH, Kind.LEVEL_CROSSING, Kind.BRIDGE, Kind.SPECIAL_AREA), LABEL
    ),
}


def with_languages(kind: Kind, statements: list[Statement], triples: Sequence[Triple]) -> list[Statement]:
    """Tag the part's name as English, or as undetermined if the part has an English one among its `triples`."""
    name = NAMES.get(kind)
    if name is None:
        return statements
    has_english = any(triple[:2] == ("", name) and is_english(triple[2]) for triple in triples)
    tag = "@und" if has_english else "@en"
    return [
        (name, term + tag) if it == name and term.endswith('"') else (it, term) for it, term in statements
    ]
