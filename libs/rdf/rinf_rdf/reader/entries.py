"""Builds a part's entries from the graph's facts and from the entries in its note."""

from collections.abc import Collection, Mapping, Sequence

from rinf_contracts.network import Entry, Kind
from rinf_rdf.facts import EntryFact, encode_entry
from rinf_rdf.notes import Note
from rinf_rdf.properties import RdfProperty, properties_of
from rinf_rdf.values.codecs import ECHO


def build_entries(
    kind: Kind, facts: Collection[EntryFact], note: Note, partial: Mapping[Entry, list[Entry]] | None = None
) -> tuple[list[Entry], list[EntryFact]]:
    """Return the entries, and the facts that fit in none. An entry of the note counts while its facts hold.

    `partial` has the copies of each value that belongs to some Sets only.
    """
    entries: list[Entry] = []
    blanks: dict[Entry, RdfProperty | None] = {}
    explained: set[EntryFact] = set()
    outdated: set[EntryFact] = set()
    for entry, stand_in in (*zip(note.entries, note.entries, strict=True), *note.restated):
        stated = encode_entry(kind, stand_in).facts if stand_in else ()
        if not stated:
            entries += [entry] if entry else []
            blanks |= {entry: properties_of(kind).of(entry)} if entry else {}
        elif all(fact in facts for fact in stated) or _holds_without_echo(stated, facts):
            entries += [entry] if entry else []
            explained.update(stated)
        else:
            outdated.update(stated)
    noted = len(entries)
    fresh: dict[RdfProperty, list[EntryFact]] = {}
    for fact in facts:
        if fact not in explained:
            fresh.setdefault(fact.property, []).append(fact)
    if replaced := {it for it, prop in blanks.items() if prop and _is_replaced(it, fresh.get(prop, ()))}:
        entries = [entry for entry in entries if entry not in replaced]
        noted = len(entries)
    leftover: list[EntryFact] = []
    occupied = {fact.property for fact in explained if fact.property.single}
    for prop, own in fresh.items():
        if prop in occupied:
            leftover += own
        elif len(own) == 1 and not own[0].role:
            entries.append(own[0].entry)
        else:
            entries += _combine(prop, own, outdated, leftover)
    if partial:
        entries[noted:] = [copy for entry in entries[noted:] for copy in partial.get(entry, (entry,))]
    return entries, leftover


def _holds_without_echo(stated: Sequence[EntryFact], facts: Collection[EntryFact]) -> bool:
    """Return whether all that is missing is one of two triples that say the same. Vocabulary 3.1 has only one."""
    missing = {fact.role for fact in stated if fact not in facts}
    if missing not in ({""}, {ECHO}) or not {"", ECHO} <= {fact.role for fact in stated}:
        return False
    return not any(fact.property is stated[0].property and fact.role in missing for fact in facts)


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
