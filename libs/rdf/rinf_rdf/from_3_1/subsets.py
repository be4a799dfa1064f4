"""Subsets of common characteristics. Tracks become their members; other parts get copies of the values."""

from collections import Counter, defaultdict

from msgspec.structs import replace

from rinf_contracts.network import Kind
from rinf_rdf.classes import WITHOUT_VALUE
from rinf_rdf.from_3_1.managers import MANAGER
from rinf_rdf.from_3_1.renamed_properties import older_statement
from rinf_rdf.from_3_1.rewriter import SUBSET, Rewriting
from rinf_rdf.notes import NO_NOTE, NOTE, note_term, read_note
from rinf_rdf.properties import properties_of
from rinf_rdf.terms import LABEL, TYPE, Statement, Triple, era, last_segment, literal, text_of

_BELONGS_TO, _CONTAINS, _SUBSET_OF, _NAME = map(era, ("belongsTo", "contains", "subsetOf", "subsetName"))
_TRACKS = (Kind.SECTION_TRACK, Kind.POINT_TRACK)


def share(rewriting: Rewriting) -> None:
    names = _names(rewriting)
    memberships: dict[str, list[tuple[str, Triple]]] = defaultdict(list)
    for triple in rewriting.graph.having(_BELONGS_TO, _CONTAINS) if names else ():
        member, subset = (triple[0], triple[2]) if triple[1] == _BELONGS_TO else (triple[2], triple[0])
        if subset in names:
            memberships[member].append((subset, triple))
    for member, kind, _ in list(rewriting.parts()) if memberships else ():
        if stated := memberships.pop(member, None):
            subsets = _with_wider(rewriting, sorted({subset for subset, _ in stated}), names)
            for subset in subsets:
                _copy(rewriting, subset, member, kind)
            if kind in _TRACKS:
                _enrol(rewriting, member, [names[subset] for subset in subsets])
            for _, triple in stated:
                rewriting.use(*triple)


def _names(rewriting: Rewriting) -> dict[str, str]:
    """Members name their subsets, so no two may be called the same."""
    graph, names = rewriting.graph, {}
    taken: Counter[str] = Counter()
    for subset in sorted(rewriting.instances(SUBSET), key=lambda each: (not graph.objects(each, NOTE), each)):
        stated = rewriting.first(subset, _NAME)
        name = (text_of(stated or rewriting.first(subset, LABEL)) or last_segment(subset) or "subset").strip()
        taken[name] += 1
        names[subset] = name if taken[name] == 1 else f"{name} ({taken[name]})"
        if stated is None or taken[name] > 1:
            graph.discard(subset, (_NAME, stated or ""))
            graph.add(subset, _NAME, literal(names[subset]))
        graph.add(subset, TYPE, SUBSET)
    return names


def _with_wider(rewriting: Rewriting, subsets: list[str], names: dict[str, str]) -> list[str]:
    """The narrower first, since its values win."""
    for subset in subsets:
        for wider in rewriting.graph.objects(subset, _SUBSET_OF):
            if wider in names:
                rewriting.use(subset, _SUBSET_OF, wider)
                subsets += [] if wider in subsets else [wider]
    return subsets


def _copy(rewriting: Rewriting, subset: str, member: str, kind: Kind) -> None:
    """What the member does not say itself, and cannot have by membership."""
    graph = rewriting.graph
    own = {_topic(kind, statement) for statement in graph.about(member)}
    for statement in graph.about(subset):
        topic = _topic(kind, statement)
        is_shared = _topic(Kind.SUBSET, statement) in properties_of(Kind.SUBSET).by_predicate
        if topic == MANAGER or (
            topic in properties_of(kind).by_predicate and not (is_shared and kind in _TRACKS)
        ):
            if topic not in own:
                graph.add(member, *statement)
            if not is_shared:
                rewriting.use(subset, *statement)


def _topic(kind: Kind, statement: Statement) -> str:
    predicate, term = older_statement(kind, statement)
    return term if predicate in WITHOUT_VALUE.values() else predicate


def _enrol(rewriting: Rewriting, track: str, names: list[str]) -> None:
    """Vocabulary 3.0 has no memberships, so the register's own note carries them."""
    stated = rewriting.first(track, NOTE)
    note = read_note(stated) if stated else None
    if stated and note:
        rewriting.graph.discard(track, (NOTE, stated))
    note = note or NO_NOTE
    subsets = tuple(dict.fromkeys([*note.subsets, *names]))
    rewriting.graph.add(track, NOTE, note_term(replace(note, subsets=subsets)))
