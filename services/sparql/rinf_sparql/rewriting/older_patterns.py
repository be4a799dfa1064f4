"""Finds terms that 3.1 has replaced, and properties of both vocabularies that are used as only 3.0 has them."""

from collections import defaultdict
from collections.abc import Iterator

from rinf_rdf.classes import CANONICAL, GROUPS, IN_GROUP_SINCE_3_1
from rinf_rdf.terms import era
from rinf_rdf.to_3_1.terms import GROUP_LINKS, HAS_PART, IS_PART_OF
from rinf_rdf.values.net_references.terms import ON_LINE
from rinf_rdf.values.places import LATITUDE, LONGITUDE, WGS_LOCATION
from rinf_sparql.rewriting.tokens import QueryText
from rinf_sparql.triples.linear_references import ENDS
from rinf_sparql.triples.mixed_vocabulary import newer_properties

_ON_TRACKS = {
    *map(era, ("trackId", "trackDirection", "maximumPermittedSpeed")),
    IS_PART_OF,
    *GROUP_LINKS.values(),
}
_TRACK_CLASSES = {era("RunningTrack"), era("Track")}
_CONTACT_LINE = GROUPS["contact_line_system"]
_ON_TRACKS_SINCE_3_1 = {era("conditionalRegenerativeBrake"), era("currentLimitationRequired")}
_REPLACED = """
    track siding platform platformEdge passesThroughTunnel imCode tafTAPCode lineReference length validityStartDate
    validityEndDate ETCSLevel LineReference NationalRailwayLine SubsetWithCommonCharacteristics
"""
_OLDER_TERMS = {*map(era, _REPLACED.split()), LATITUDE, LONGITUDE, WGS_LOCATION}
"""They count even if a file in 3.1 has brought them into that export."""
_NAMES = {era("opName"), era("subsetName")}


def has_older_pattern(query: QueryText) -> bool:
    iris = set(query.iris.values())
    return (
        not iris.isdisjoint((*_OLDER_TERMS, *newer_properties()))
        or CANONICAL in iris  # In 3.1, a part under its manager's IRI may have none.
        # At a junction, the point's reference in 3.1 also has the kilometres of the other lines.
        or (ON_LINE in iris and not iris.isdisjoint(ENDS.values()))
        or _has_moved_property(query)
        or _has_untagged_name(query)
    )


def _has_moved_property(query: QueryText) -> bool:
    """Return whether a track is asked for what 3.1 has on its systems, or the other way round."""
    terms: dict[str, set[str]] = defaultdict(set)
    links: dict[str, set[str]] = defaultdict(set)
    for node, at in _terms_by_node(query):
        terms[node].add(query.iris[at])
        links[_object(query, at)].add(query.iris[at])
    for node, said in terms.items():
        is_track = HAS_PART in links[node] or said & (_ON_TRACKS | _TRACK_CLASSES)
        is_contact_line = _CONTACT_LINE.link in links[node] or _CONTACT_LINE.term in said
        if (is_track and said & IN_GROUP_SINCE_3_1.keys()) or (
            is_contact_line and said & _ON_TRACKS_SINCE_3_1
        ):
            return True
    return False


def _terms_by_node(query: QueryText) -> Iterator[tuple[str, int]]:
    """Yield the index of each property and class, with the node that it is said of."""
    subjects = [""]
    for at, token in enumerate(query.tokens):
        if token.key in ("[", "{"):
            subjects.append(str(at) if token.key == "[" else "")
        elif token.key in ("]", "}") and len(subjects) > 1:
            subjects.pop()
        elif at in query.iris and query.key(at - 1) == "/":
            yield str(at - 1), at
        elif query.key(at - 1) in ("{", ".", "}", ")") and (token.kind == "variable" or at in query.iris):
            subjects[-1] = query.iris.get(at, token.text[1:])
        elif at in query.iris and subjects[-1] and query.key(at - 1) != "^":
            yield subjects[-1], at


def _object(query: QueryText, at: int) -> str:
    """Name what follows a property: a variable by its name, a blank node or a step of a path by its index."""
    is_variable = at + 1 < len(query.tokens) and query.tokens[at + 1].kind == "variable"
    return query.tokens[at + 1].text[1:] if is_variable else str(at + 1)


def _has_untagged_name(query: QueryText) -> bool:
    """Return whether a name is matched with a text that has no language. In 3.1, every name has one."""
    tokens, properties = query.tokens, [at for at, iri in query.iris.items() if iri in _NAMES]
    names = {_object(query, at) for at in properties}

    def is_name(at: int) -> bool:
        return 0 <= at < len(tokens) and tokens[at].kind == "variable" and tokens[at].text[1:] in names

    for at, token in enumerate(tokens):
        if token.kind == "string" and not (query.key(at + 1) or "").startswith("@"):
            is_compared = (query.key(at - 1) in ("=", "!=", "{") and is_name(at - 2)) or (
                query.key(at + 1) in ("=", "!=") and is_name(at + 2)
            )
            is_listed = (query.key(at - 2), query.key(at - 1)) == ("IN", "(") and is_name(at - 3)
            if query.iris.get(at - 1) in _NAMES or is_compared or is_listed:
                return True
    return False
