"""Distributes a track's values between the track and its contact line, ETCS and train detection systems."""

from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from rinf_contracts.network import Entry, Kind, Part
from rinf_rdf.classes import GROUP_HEADS, IN_GROUP_SINCE_3_1, WITHOUT_VALUE
from rinf_rdf.facts import encode_entry
from rinf_rdf.terms import ERA, Statement, era
from rinf_rdf.to_3_1.terms import GROUP_LINKS
from rinf_rdf.to_3_1.values import Stated
from rinf_rdf.values.systems import main_systems

Systems = dict[tuple[str, str | None], list[Statement]]
"""The statements of each group node, by its group and the name of its Set."""

PLACED = "in "
"""Starts the key in `Part.given_terms` that gives the group of a property which the file stated on the systems."""
ON_TRACK_SINCE_3_1 = (era("conditionalRegenerativeBrake"), era("currentLimitationRequired"))
_CONTACT_LINE = "contact_line_system"
_NOT_ELECTRIFIED = (GROUP_HEADS[_CONTACT_LINE], f"<{ERA}concepts/contact-line-systems/40>")


def placements(part: Part) -> dict[str, str]:
    return {key.removeprefix(PLACED): group for key, group in part.given_terms if key.startswith(PLACED)}


def distribute(
    kind: Kind, entries: Sequence[Entry], stated: list[Stated], as_given: Mapping[str, str]
) -> tuple[list[Statement], Systems]:
    """Return the statements of the part and of its systems. A value that leaves its Set gets a stand-in in `stated`.

    `as_given` has the group of each property that the submitted RDF stated on a system. It stays there.
    """
    own: list[Statement] = []
    systems: Systems = {}
    in_group = {**IN_GROUP_SINCE_3_1, **as_given} if as_given else IN_GROUP_SINCE_3_1
    leaving: dict[str, list[int]] = {}
    joining: list[tuple[Entry, Stated]] = []
    for index, each in enumerate(stated):
        prop = each.older.property
        if prop is None or not each.written.statements:
            continue
        if not prop.group:
            if each.name in in_group:
                joining.append((entries[index], each))
            else:
                own += each.written.statements
        elif each.name in ON_TRACK_SINCE_3_1 and entries[index].given and each.name not in as_given:
            leaving.setdefault(each.name, []).append(index)
        else:
            systems.setdefault((prop.group, entries[index].group), []).extend(each.written.statements)
    for indexes in leaving.values():
        is_common = _is_common([(entries[index].group, stated[index]) for index in indexes], systems)
        for index in indexes:
            each, name = stated[index], entries[index].group
            holder = own if is_common or name is None else systems.setdefault((_CONTACT_LINE, name), [])
            holder += each.written.statements
            if is_common and name is not None and each.stand_in:
                stated[index] = _without_set(kind, each, each.stand_in)
    for entry, each in joining:
        for holder in _holders(entry, in_group[each.name], systems) or [own]:
            holder += each.written.statements
    return own + _whole_groups_without_value(systems), systems


def _is_common(values: Sequence[tuple[str | None, Stated]], systems: Systems) -> bool:
    """Return whether all electrified systems have one value. Else only their own nodes can say it truly."""
    powered = {
        name
        for (group, name), said in systems.items()
        if group == _CONTACT_LINE and _NOT_ELECTRIFIED not in said
    }
    is_one_value = len({each.written.statements for _, each in values}) == 1
    return is_one_value and powered <= {name for name, _ in values}


def _without_set(kind: Kind, stated: Stated, entry: Entry) -> Stated:
    stand_in = replace(entry, set=None, label=None)
    older = encode_entry(kind, stand_in)._replace(is_exact=False)
    return stated._replace(stand_in=stand_in, older=older, is_exact_alone=False, is_restated=True)


def _holders(entry: Entry, group: str, systems: Systems) -> list[list[Statement]]:
    """Return the systems that get a value which the catalogue puts in no Set."""
    if entry.group is not None and (group, entry.group) in systems:
        return [systems[group, entry.group]]
    candidates = {key: said for key, said in systems.items() if key[0] == group}
    if main := main_systems(candidates):
        return [systems[key] for key in main]
    if entry.applies != "Y":
        return []
    return list(candidates.values()) or [systems.setdefault((group, None), [])]


def _whole_groups_without_value(systems: Systems) -> list[Statement]:
    """Take out each unnamed system that only says that there is none, and say that of the track."""
    found = []
    for group, head in GROUP_HEADS.items():
        said = systems.get((group, None), ())
        if len(said) == 1 and said[0][0] in WITHOUT_VALUE.values() and said[0][1] == head:
            found.append((systems.pop((group, None))[0][0], GROUP_LINKS[group]))
    return found
