"""Rules about net relations: each joins two ends that meet, and agrees with the others there."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

from rinf_contracts.findings import Severity
from rinf_contracts.topology import fields
from rinf_contracts.topology.readings import short_id
from rinf_topology.elements import End, NetRelation
from rinf_topology.geometry import distance
from rinf_validation.rules.findings import Findings, Rule
from rinf_validation.rules.track_level.outline import Site, TrackOutline

ENDS_APART = Rule(
    "relation-ends-apart",
    Severity.WARNING,
    "A net relation joins two ends that do not meet on the map. "
    "Correct which elements or which of their ends it names, or a geometry, which starts at the origin.",
)
SAME_END = Rule(
    "relation-same-end",
    Severity.WARNING,
    "A net relation joins an end of a linear element to itself. Correct one of its elements or ends.",
    blocks_updates=True,
)
CONTRADICTION = Rule(
    "relation-contradictory",
    Severity.WARNING,
    "Two net relations join the same ends on the same days, but differ in navigability. "
    "Keep one. For both directions, give it the navigability Both.",
    blocks_updates=True,
)
SHARP_TURN = Rule(
    "relation-impossible",
    Severity.WARNING,
    "Three ends are each navigable to the other two, but no train passes from one branch of a switch to the other. "
    "Give the relation between the branches the navigability None.",
)

_MAX_GAP_METRES = 10
_MAX_COMPARED = 12
"""Bounds the comparisons at one end. A double slip has three relations there."""

_Located = tuple[NetRelation, Site]


def check_relations(outline: TrackOutline, findings: Findings) -> None:
    between: dict[tuple[End, End], list[_Located]] = defaultdict(list)
    for relation, site in outline.relations:
        if relation.a == relation.b:
            findings.add(SAME_END, site.occurrence(fields.ELEMENT_B.key, relation.b.element))
        else:
            _check_gap(outline, relation, site, findings)
            between[_ends(relation)].append((relation, site))
    for twins in between.values():
        if len(twins) > 1:
            _check_twins(twins, findings)
    for triangle in _triangles(between):
        relation, site = max(triangle, key=lambda each: each[0].id)
        others = " and ".join(sorted(short_id(each.id) for each, _ in triangle if each is not relation))
        detail = f"The other two relations are {others}."
        findings.add(SHARP_TURN, site.occurrence(fields.NAVIGABILITY.key, detail=detail))


def _ends(relation: NetRelation) -> tuple[End, End]:
    return (relation.a, relation.b) if relation.a < relation.b else (relation.b, relation.a)


def _check_gap(outline: TrackOutline, relation: NetRelation, site: Site, findings: Findings) -> None:
    a, b = relation.a, relation.b
    for one, other in product(outline.during(a.element, site.period), outline.during(b.element, site.period)):
        if not (one.ends and other.ends and one.site.period.overlaps(other.site.period)):
            continue
        gap = distance(one.ends[not a.at_origin], other.ends[not b.at_origin])
        if gap > _MAX_GAP_METRES:
            detail = f"It is {gap:,.0f} m from {_in_words(a)} to {_in_words(b)}."
            for (i, here), (j, there) in product(enumerate(one.ends), enumerate(other.ends)):
                if distance(here, there) <= _MAX_GAP_METRES and a.element != b.element:
                    meant = End(a.element, i == 0), End(b.element, j == 0)
                    detail += f" Did you mean {' and '.join(map(_in_words, meant))}?"
                    break
            findings.add(ENDS_APART, site.occurrence(detail=detail))
            return


def _in_words(end: End) -> str:
    return f"the {'origin' if end.at_origin else 'end'} of {short_id(end.element)}"


def _check_twins(twins: list[_Located], findings: Findings) -> None:
    """Report each relation that differs from an earlier one. Two one-way relations may make up both ways."""
    latest: dict[frozenset[tuple[End, End]], NetRelation] = {}
    for relation, site in sorted(twins, key=lambda each: (each[0].valid, each[0].id)):
        if relation.navigability is None:
            continue
        moves = frozenset(relation.moves())
        for other_moves, other in latest.items():
            agree = moves == other_moves or len(moves) == len(other_moves) == 1
            if not agree and other.id != relation.id and other.valid.overlaps(relation.valid):
                detail = f"The other is {short_id(other.id)}, with {other.navigability}."
                occurrence = site.occurrence(fields.NAVIGABILITY.key, relation.navigability, detail)
                findings.add(CONTRADICTION, occurrence)
                break
        if moves not in latest or latest[moves].valid.last < relation.valid.last:
            latest[moves] = relation


def _triangles(between: dict[tuple[End, End], list[_Located]]) -> Iterator[tuple[_Located, ...]]:
    """Yield three relations for each three ends that are all navigable to one another on some day."""
    onward: dict[End, dict[End, list[_Located]]] = defaultdict(dict)
    for (lower, higher), twins in between.items():
        if navigable := [each for each in twins[-_MAX_COMPARED:] if each[0].moves()]:
            onward[lower][higher] = navigable
    for ends in onward.values():
        if not 1 < len(ends) <= _MAX_COMPARED:
            continue
        for second, third in product(ends, repeat=2):
            closing = onward.get(second, {}).get(third, ())
            for one, two, three in product(ends[second], ends[third], closing):
                if one[0].valid.within(two[0].valid).overlaps(three[0].valid):
                    yield one, two, three
                    break
