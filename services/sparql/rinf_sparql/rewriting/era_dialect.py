"""Rewrites into standard SPARQL what the Agency's published queries rely on at its own servers."""

import re
from collections.abc import Iterator
from datetime import date
from itertools import pairwise

from rinf_rdf.classes import CANONICAL, VALID_FROM, VALID_UNTIL
from rinf_rdf.terms import COUNTRY
from rinf_sparql.rewriting.select_clauses import bracket_columns, resolve_columns
from rinf_sparql.rewriting.tokens import QueryText, TextEdit, blank, insert, replace
from rinf_sparql.triples.names import CATALOGUE_GRAPH, prefixed

_COMPARISONS = {"<", "<=", ">", ">="}
_AROUND_A_COMPARISON = {"(", ")", ",", "&&", "||", "AS"}
_PUBLICATIONS_OFFICE = re.compile(r"<https?://publications\.europa\.eu/webapi/rdf/sparql/?>")
_OF_COUNTRIES = {prefixed("dc", "identifier"), prefixed("skos", "prefLabel")}


def to_standard_sparql(query: QueryText, today: date, notices: list[str]) -> QueryText:
    """Rewrite a query into standard SPARQL. A change of meaning that its author may not expect adds a notice."""
    day = f'"{today}"^^{prefixed("xsd", "date")}'
    query = query.edited(bracket_columns(query))
    query = query.edited(resolve_columns(query))
    return query.edited(
        [
            *_rewrite_now(query, day),
            *_drop_rebindings(query),
            *_answer_countries(query, notices),
            *_select_valid_periods(query, day, notices),
        ]
    )


def _rewrite_now(query: QueryText, day: str) -> Iterator[TextEdit]:
    """Fall back on today's date in comparisons with NOW(), whose type error would silently drop dated elements."""
    for at in sorted({now - before for now in query.where("NOW") for before in (0, 2)}):
        if not {query.key(at - 1), query.key(at + 5)} <= _AROUND_A_COMPARISON:
            continue
        five = query.tokens[at : at + 5]
        match [token.key or token.kind for token in five]:
            case ["variable", sign, "NOW", "(", ")"] if sign in _COMPARISONS:
                form = f"{five[0].text} {sign} {{}}"
            case ["NOW", "(", ")", sign, "variable"] if sign in _COMPARISONS:
                form = f"{{}} {sign} {five[4].text}"
            case _:
                continue
        yield TextEdit(five[0].start, five[4].end, f"COALESCE({form.format('NOW()')}, {form.format(day)})")


def _drop_rebindings(query: QueryText) -> Iterator[TextEdit]:
    """Remove `BIND(COALESCE(?n, 0) AS ?n)` where ?n is a count: it is an error in SPARQL, and changes nothing."""
    tokens = query.tokens
    counts = {
        following.text
        for at in query.where("COUNT")
        for before, following in pairwise(tokens[at : at + 7])
        if before.key == "AS"
    }
    for at in query.where("BIND"):
        match [each.key or each.text for each in tokens[at + 1 : at + 11]]:
            case ["(", "COALESCE", "(", read, ",", "0", ")", "AS", bound, ")"] if read == bound in counts:
                yield from blank(tokens[at : at + 11])


def _answer_countries(query: QueryText, notices: list[str]) -> Iterator[TextEdit]:
    """Answer from the catalogue what a query asks the Publications Office, if that is countries' codes and names."""
    for at in query.where("SERVICE"):
        name = at + 1 + (query.key(at + 1) == "SILENT")
        if not _PUBLICATIONS_OFFICE.fullmatch(query.iris.get(name, "")) or query.key(name + 1) != "{":
            continue
        inside = (query.iris.get(each) for each in range(name + 1, query.after(name + 1)))
        terms = {iri for iri in inside if iri and not iri.startswith(f"<{COUNTRY}")}
        if terms and terms <= _OF_COUNTRIES:
            notices.append(
                "The Publications Office was not called. The register's catalogue answered in its place: "
                "it has the countries' codes and English names."
            )
            yield replace(query.tokens[at], "GRAPH")
            yield from blank(query.tokens[at + 1 : name])
            yield replace(query.tokens[name], f"<{CATALOGUE_GRAPH}>")


def _select_valid_periods(query: QueryText, day: str, notices: list[str]) -> Iterator[TextEdit]:
    """Read `?x era:canonicalURI ?x .` as ERA's queries mean it: the description that is valid today."""
    for at, iri in query.iris.items():
        if iri != CANONICAL or query.key(at - 2) not in ("{", ".") or query.key(at + 2) not in (".", "}"):
            continue
        subject, value = query.tokens[at - 1], query.tokens[at + 1]
        if subject.kind == "variable" and subject.text == value.text:
            notices.append("An element that is its own era:canonicalURI was read as one that is valid today.")
            yield replace(value, "[]")
            for bound, sign in ((VALID_FROM, ">"), (VALID_UNTIL, "<")):
                outside = f"{subject.text} {bound} ?rinf_day FILTER(?rinf_day {sign} {day})"
                yield insert(value.end, f" FILTER NOT EXISTS {{ {outside} }} ")
