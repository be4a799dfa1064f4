"""Rewrites subsets of common characteristics. Tracks become members; other parts get copies of the values."""

from collections import Counter, defaultdict

from msgspec.structs import replace

from rinf_contracts.network import Kind
from rinf_rdf.classes import GROUP_LINKS, WITHOUT_VALUE
from rinf_rdf.from_3_1.managers import MANAGER
from rinf_rdf.from_3_1.renamed_properties import older_statement
from rinf_rdf.from_3_1.rewriter import SUBSET, Rewriter
from rinf_rdf.notes import NO_NOTE, NOTE, note_term, read_note
from rinf_rdf.properties import properties_of
from rinf_rdf.terms import LABEL, TYPE, Statement, Triple, era, last_segment, literal, text_of

_BELONGS_TO, _CONTAINS, _SUBSET_OF, _NAME = map(era, ("belongsTo", "contains", "subsetOf", "subsetName"))
_TRACKS = (Kind.SECTION_TRACK, Kind.POINT_TRACK)


def rewrite_subsets(rewriter: Rewriter) -> None:
    names = _assign_names(rewriter)
    memberships: dict[str, list[tuple[str, Triple]]] = defaultdict(list)
    for triple in rewriter.graph.having(_BELONGS_TO, _CONTAINS) if names else ():
        member, subset = (triple[0], triple[2]) if triple[1] == _BELONGS_TO else (triple[2], triple[0])
        if subset in names:
            memberships[member].append((subset, triple))
    for member, kind, _ in list(rewriter.parts()) if memberships else ():
        if stated := memberships.pop(member, None):
            subsets = _with_wider(rewriter, sorted({subset for subset, _ in stated}), names)
            for subset in subsets:
                _copy_values(rewriter, subset, member, kind)
            if kind in _TRACKS:
                _add_memberships(rewriter, member, [names[subset] for subset in subsets])
            for _, triple in stated:
                rewriter.use(*triple)


def _assign_names(rewriter: Rewriter) -> dict[str, str]:
    """Give each subset a unique name, since members refer to their subsets by name, and return the names."""
    graph, names = rewriter.graph, {}
    taken: Counter[str] = Counter()
    for subset in sorted(rewriter.instances(SUBSET), key=lambda each: (not graph.objects(each, NOTE), each)):
        stated = rewriter.first(subset, _NAME)
        name = (text_of(stated or rewriter.first(subset, LABEL)) or last_segment(subset) or "subset").strip()
        taken[name] += 1
        names[subset] = name if taken[name] == 1 else f"{name} ({taken[name]})"
        if stated is None or taken[name] > 1:
            graph.discard(subset, (_NAME, stated or ""))
            graph.add(subset, _NAME, literal(names[subset]))
        graph.add(subset, TYPE, SUBSET)
    return names


def _with_wider(rewriter: Rewriter, subsets: list[str], names: dict[str, str]) -> list[str]:
    """Append the subsets that contain these. The narrower come first, since their values win."""
    for subset in subsets:
        for wider in rewriter.graph.objects(subset, _SUBSET_OF):
            if wider in names:
                rewriter.use(subset, _SUBSET_OF, wider)
                subsets += [] if wider in subsets else [wider]
    return subsets


def _copy_values(rewriter: Rewriter, subset: str, member: str, kind: Kind) -> None:
    """Copy to a member the subset's values that it neither states itself nor inherits by membership."""
    graph = rewriter.graph
    own = {_property_of(kind, statement) for statement in graph.about(member)}
    for statement in graph.about(subset):
        topic = _property_of(kind, statement)
        is_shared = _property_of(Kind.SUBSET, statement) in properties_of(Kind.SUBSET).by_predicate
        is_inherited = is_shared and kind in _TRACKS
        if kind is Kind.SIDING and topic in GROUP_LINKS:
            graph.add_all([] if topic in own else [f"{member} {' '.join(statement)}"])
        elif topic == MANAGER or (topic in properties_of(kind).by_predicate and not is_inherited):
            if topic not in own:
                graph.add(member, *statement)
            if not is_shared:
                rewriter.use(subset, *statement)


def _property_of(kind: Kind, statement: Statement) -> str:
    predicate, term = older_statement(kind, statement)
    return term if predicate in WITHOUT_VALUE.values() else predicate


def _add_memberships(rewriter: Rewriter, track: str, names: list[str]) -> None:
    """Record a track's memberships in its note, since vocabulary 3.0 has no property for them."""
    stated = rewriter.first(track, NOTE)
    note = read_note(stated) if stated else None
    if stated and note:
        rewriter.graph.discard(track, (NOTE, stated))
    note = note or NO_NOTE
    subsets = tuple(dict.fromkeys([*note.subsets, *names]))
    rewriter.graph.add(track, NOTE, note_term(replace(note, subsets=subsets)))
