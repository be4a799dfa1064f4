"""Joins the two sections that meet at a point, and withdraws the point."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.catalogue.composites import figure
from rinf_contracts.network import ElementKey, Kind, Part, describe
from rinf_contracts.successions import Succession
from rinf_contracts.updates import Change
from rinf_contracts.values import Period, joined, validity
from rinf_validation.datasets.id_matching import format_list
from rinf_validation.rules.update import InvalidChangeError
from rinf_validation.updates.editing.periods import clip, valid_in, withdraw
from rinf_validation.updates.structure.connections import reconnect
from rinf_validation.updates.structure.editor import Editor, as_new, length_km, with_fields
from rinf_validation.updates.structure.placed.cut import kilometres_of
from rinf_validation.updates.structure.placed.union import Uniter


def join(editor: Editor, change: Change, window: Period) -> None:
    point = editor.copy.find(Kind.OPERATIONAL_POINT, [change.point or ""])
    described = editor.descriptions(point, window)
    editor.require_own(point, "withdrawn")
    first, second = _sections(editor, point, window)
    line, id = first.identity[0], point.identity[0].strip()
    ends_here, starts_here = editor.is_end(first.identity[2], point), editor.is_end(second.identity[1], point)
    near, far = first.identity[1 if ends_here else 2], second.identity[2 if starts_here else 1]
    if near.strip() == far.strip():
        raise InvalidChangeError(
            f"Both sections at {id} lead to {near.strip()}, so together they would be a loop."
        )
    pairs = [
        (one, other)
        for one in editor.descriptions(first, window)
        for other in valid_in(editor.descriptions(second, window), validity(one))
    ]
    if not pairs:
        raise InvalidChangeError(
            f"The two sections at {id} are never valid on the same day. Correct their validity."
        )
    _require_plain(editor, point, described, [part for pair in pairs for part in pair])
    lengths = _lengths(pairs)
    new = (line, near, far) if ends_here else (line, far, near)
    values = {"SOLOPStart": new[1], "SOLOPEnd": new[2], "SOLLength": figure(float(sum(lengths)))}
    joint_km, near_km = kilometres_of(described, line), kilometres_of(editor.ends(near, window), line)
    sign = (1 if (joint_km[0] > near_km[0]) == ends_here else -1) if joint_km and near_km else None
    parts, obstacles = [], []
    for one, other in pairs:
        network = editor.network_under([one, other, *described], validity(one).within(validity(other)))
        uniter = Uniter(network, described, joint_km, sign, is_opposed=ends_here != starts_here)
        parts.append(with_fields(as_new(uniter.section(one, other)), values))
        obstacles += uniter.obstacles
    if obstacles:
        raise InvalidChangeError(
            f"The {describe(*first)} and the {describe(*second)} differ, so one section cannot stand for both: "
            f"{format_list(obstacles)}. Make them agree earlier in the same update, or leave the point."
        )
    periods = joined(map(validity, parts))
    for key, end in ((first, near), (second, far)):
        editor.remove(key, periods)
        for days in _days_without(editor.copy[key], window):
            reconnect(editor, end, {key.identity: new}, days)
    editor.add(ElementKey(Kind.SECTION, new), parts)
    editor.remove(point, _days_without(editor.copy[first] + editor.copy[second], window))
    metres = [round(float(each) * 1000, 3) for each in lengths]
    joint = metres[0] if ends_here else metres[1]
    places = (0, joint) if ends_here else (joint, 0)
    turned = False, ends_here != starts_here
    for key, length, at, is_turned in zip((first, second), metres, places, turned, strict=True):
        piece = {"length_m": length, "to_m": at, "reversed": is_turned}
        editor.record(window, Succession(how="joined", predecessor=key.identity, successor=new, **piece))
    editor.record(window, Succession(how="joined", predecessor=point.identity, successor=new, to_m=joint))


def _sections(editor: Editor, point: ElementKey, window: Period) -> list[ElementKey]:
    """Return the two sections at the point, first one that ends there."""
    keys, id = sorted(editor.sections_at(point, window)), point.identity[0].strip()
    names = format_list(describe(*key) for key in keys)
    if len({key.identity[0].strip() for key in keys}) > 1:
        raise InvalidChangeError(
            f"Another line meets at {id}, so the point is needed. Its sections are: {names}."
        )
    if len(keys) != 2 or any(key.identity[1].strip() == key.identity[2].strip() for key in keys):
        raise InvalidChangeError(
            f"A join needs exactly two sections that lead from {id} to other points. It has: {names}. "
            "If some are of other periods, give effective dates."
        )
    return sorted(keys, key=lambda key: not editor.is_end(key.identity[2], point))


def _require_plain(
    editor: Editor, point: ElementKey, described: Sequence[Part], sections: Sequence[Part]
) -> None:
    """Refuse a point that has anything which the joined section would not say."""
    id = point.identity[0].strip()
    names = {id, *editor.other_ids(id)}
    places = (
        ids for name, ids in editor.context.restricted.items() if len(name) == 1 and name[0].strip() in names
    )
    if standing := [each for ids in places for each in ids]:
        raise InvalidChangeError(
            f"A speed restriction lies in {id}, and would no longer apply: {format_list(standing)}. "
            "Impose it on the line instead, and lift it in the point."
        )
    plain = (Kind.OPERATIONAL_POINT, Kind.POINT_TRACK, Kind.POINT_RULES)
    held = [
        describe(it.kind, it.identity()) for each in described for it in each.walk() if it.kind not in plain
    ]
    if held := held + list(_own_values(described, sections)):
        raise InvalidChangeError(
            f"The point {id} has what a section cannot hold: {format_list(held)}. If that is gone, withdraw it "
            "earlier in the same update."
        )


def _own_values(point: Sequence[Part], sections: Sequence[Part]) -> Iterator[str]:
    """Yield what the point's tracks state otherwise than the sections' tracks do."""
    tracks = [track for section in sections for track in section.parts]
    on_sections = [_readings(track) for track in tracks]
    for track in (part for each in point for part in each.parts if part.kind is Kind.POINT_TRACK):
        for (term, name), values in _readings(track).items():
            stated = [some for each in on_sections for (own, _), some in each.items() if own == term]
            if values not in stated and (stated or term == "gaugingCheckLocation"):
                yield f"{describe(track.kind, track.identity())} with its own value of {name}"


def _readings(track: Part) -> dict[tuple[str, str], set[str]]:
    """Return the values in words, by the property and the name of their parameter."""
    catalogue = load_catalogue()
    found: dict[tuple[str, str], set[str]] = {}
    for parameter, entry in zip(catalogue.of_entries(track), track.entries, strict=True):
        if parameter and parameter.property and entry.given and not parameter.is_field:
            found.setdefault((parameter.property, parameter.name), set()).add(
                catalogue.in_words(parameter, entry)
            )
    return found


def _lengths(pairs: Sequence[tuple[Part, Part]]) -> list[Decimal]:
    found = {(length_km(one), length_km(other)) for one, other in pairs}
    if len(found) > 1:
        raise InvalidChangeError(
            "A length changes with time. Join the sections once for each, with effective dates."
        )
    lengths = [each for each in found.pop() if each is not None and each >= 0]
    if len(lengths) < 2:
        raise InvalidChangeError(
            "One of the sections has no length that can be added up. Set its length first."
        )
    return [Decimal(figure(each)) for each in lengths]


def _days_without(left: Sequence[Part], window: Period) -> list[Period]:
    """Return the days of the window on which nothing is left of the sections."""
    days = [clip(Part(Kind.SECTION), window)]
    for part in left:
        days = withdraw(days, validity(part))
    return list(map(validity, days))
