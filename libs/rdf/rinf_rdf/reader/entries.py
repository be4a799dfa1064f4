"""Builds a part's entries from the graph's facts and from the entries in its note."""

from collections.abc import Collection, Sequence

from rinf_contracts.network import Entry, Kind
from rinf_rdf.facts import EntryFact, encode_entry
from rinf_rdf.properties import RdfProperty
from rinf_rdf.values.codecs import ECHO


def build_entries(
    kind: Kind, facts: Collection[EntryFact], noted: Sequence[Entry]
) -> tuple[list[Entry], list[EntryFact]]:
    """Return the entries, and the facts that fit in none. An entry of the note counts while its facts hold."""
    entries: list[Entry] = []
    blanks: dict[Entry, RdfProperty | None] = {}
    explained: set[EntryFact] = set()
    outdated: set[EntryFact] = set()
    for entry in noted:
        stated = encode_entry(kind, entry)
        if not stated.facts:
            entries.append(entry)
            blanks[entry] = stated.property
        elif all(fact in facts for fact in stated.facts):
            entries.append(entry)
            explained.update(stated.facts)
        else:
            outdated.update(stated.facts)
    fresh: dict[RdfProperty, list[EntryFact]] = {}
    for fact in facts:
        if fact not in explained:
            fresh.setdefault(fact.property, []).append(fact)
    if replaced := {it for it, prop in blanks.items() if prop and _is_replaced(it, fresh.get(prop, ()))}:
        entries = [entry for entry in entries if entry not in replaced]
    leftover: list[EntryFact] = []
    occupied = {fact.property for fact in explained if fact.property.single}
    for prop, own in fresh.items():
        if prop in occupied:
            leftover += own
        elif len(own) == 1 and not own[0].role:
            entries.append(own[0].entry)
        else:
            entries += _combine(prop, own, outdated, leftover)
    return entries, leftover


def _is_replaced(entry: Entry, fresh: Sequence[EntryFact]) -> bool:
    """Return whether someone has given a value where the submitted entry had none."""
    return any(fact.entry.group == entry.group for fact in fresh)


def _combine(
    prop: RdfProperty, facts: Sequence[EntryFact], outdated: set[EntryFact], leftover: list[EntryFact]
) -> list[Entry]:
    whole = [fact for fact in facts if not fact.role]
    echoes = [fact for fact in facts if fact.role == ECHO]
    # Of two triples that said the same, the one that differs from the note is the one that was edited.
    if not whole or (outdated.issuperset(whole) and not outdated.issuperset(echoes)):
        whole, echoes = echoes, []
    said = {fact.entry for fact in whole}
    leftover += (fact for fact in echoes if fact.entry not in said and fact not in outdated)
    if prop.single:
        leftover += whole[1:]
        whole = whole[:1]
    entries = [fact.entry for fact in whole]
    for piece in sorted((fact for fact in facts if fact.role not in ("", ECHO)), key=lambda fact: fact.role):
        joined = [prop.codec.join(entry, piece.entry, piece.role) for entry in (*entries,) or (None,)]
        if not any(joined):
            leftover.append(piece)
        elif entries:
            entries = [new or old for new, old in zip(joined, entries, strict=True)]
        else:
            entries = list(filter(None, joined))
    return entries
