"""Makes a part's entries of the facts that the graph states and of the entries that its note holds."""

from collections.abc import Collection, Sequence

from rinf_contracts.network import Entry, Kind
from rinf_rdf.facts import Fact, state
from rinf_rdf.properties import Property
from rinf_rdf.values.forms import ECHO


def settle(kind: Kind, facts: Collection[Fact], noted: Sequence[Entry]) -> tuple[list[Entry], list[Fact]]:
    """The entries, and the facts for which there is no room. A noted entry counts while its facts hold."""
    entries: list[Entry] = []
    unsaid: dict[Entry, Property | None] = {}
    explained: set[Fact] = set()
    outdated: set[Fact] = set()
    for entry in noted:
        stated = state(kind, entry)
        if not stated.facts:
            entries.append(entry)
            unsaid[entry] = stated.property
        elif all(fact in facts for fact in stated.facts):
            entries.append(entry)
            explained.update(stated.facts)
        else:
            outdated.update(stated.facts)
    fresh: dict[Property, list[Fact]] = {}
    for fact in facts:
        if fact not in explained:
            fresh.setdefault(fact.property, []).append(fact)
    if replaced := {entry for entry, of in unsaid.items() if of in fresh and _is_replaced(entry, fresh[of])}:
        entries = [entry for entry in entries if entry not in replaced]
    spare: list[Fact] = []
    occupied = {fact.property for fact in explained if fact.property.single}
    for of, own in fresh.items():
        if of in occupied:
            spare += own
        elif len(own) == 1 and not own[0].role:
            entries.append(own[0].entry)
        else:
            entries += _combined(of, own, outdated, spare)
    return entries, spare


def _is_replaced(entry: Entry, fresh: Sequence[Fact]) -> bool:
    """Whether someone has given a value where the submitted entry had none."""
    return any(fact.entry.group == entry.group for fact in fresh)


def _combined(of: Property, facts: Sequence[Fact], outdated: set[Fact], spare: list[Fact]) -> list[Entry]:
    whole = [fact for fact in facts if not fact.role]
    echoes = [fact for fact in facts if fact.role == ECHO]
    # Of two triples that said the same, the one that differs from the note is the one that was edited.
    if not whole or (outdated.issuperset(whole) and not outdated.issuperset(echoes)):
        whole, echoes = echoes, []
    said = {fact.entry for fact in whole}
    spare += (fact for fact in echoes if fact.entry not in said and fact not in outdated)
    if of.single:
        spare += whole[1:]
        whole = whole[:1]
    entries = [fact.entry for fact in whole]
    for piece in sorted((fact for fact in facts if fact.role not in ("", ECHO)), key=lambda fact: fact.role):
        joined = [of.form.join(entry, piece.entry, piece.role) for entry in (*entries,) or (None,)]
        if not any(joined):
            spare.append(piece)
        elif entries:
            entries = [new or old for new, old in zip(joined, entries, strict=True)]
        else:
            entries = list(filter(None, joined))
    return entries
