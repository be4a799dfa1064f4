"""Lays the tracks of a section of line, with its signals, tunnels, bridges, level crossings and kilometre posts."""

from math import pi, sin, sqrt

from rinf_cli.sample.geography import LatLon
from rinf_cli.sample.network import PointType, SampleSection
from rinf_cli.sample.seeded_random import SeededRandom
from rinf_cli.sample.topology.stations import Exit, Exits, name_of, tracks_of
from rinf_cli.sample.topology.tracks import Rail, TrackPlan, moved, offset_of
from rinf_contracts.json_format import model
from rinf_contracts.network import Kind

_VERTICES = 12
_WITHOUT_SIGNALS = (PointType.PASSENGER_STOP, PointType.BORDER_POINT)


def lay_section(
    section: SampleSection, written: model.Section, exits: Exits, plan: TrackPlan, rng: SeededRandom
) -> None:
    name, rails = name_of(section), []
    bow = rng.pick((-1, 1))
    for number, track in zip(tracks_of(section), written.tracks, strict=True):
        start, end = (exits[point.id, name, number] for point in (section.start, section.end))
        curve = _curve(section, start, end, bow)
        rail = plan.lay(f"{name}-{number}", start.joint, end.joint, (start.side, end.side), curve)
        origin_km = (
            section.start_metre + abs(offset_of(start.joint.position, section.start.position))
        ) / 1000
        track.references = [rail.whole()]
        _add_entry_signals(section, track, rail)
        for tunnel in track.tunnels:
            portals = [float(each.km or 0) for each in (tunnel.start, tunnel.end) if each]
            tunnel.references = [rail.between(*((km - origin_km) * 1000 for km in portals))]
        rails.append((rail, origin_km))
    _add_installations(section, written, [rail for rail, _ in rails], plan, rng)
    _add_post(section, *rails[0], plan)


def _curve(section: SampleSection, start: Exit, end: Exit, bow: int) -> list[LatLon]:
    """Return a curve that leaves both points along their tracks, and bows out towards the section's length."""
    chord = offset_of(end.joint.position, start.joint.position)
    straight = abs(offset_of(section.end.position, section.start.position))
    depth = bow * sqrt(max(section.metres / straight - 1, 0)) * 2 / pi
    pull = min(abs(chord) / 3, 600)
    vertices = []
    for step in range(1, _VERTICES):
        share = (1 - (1 - 2 * step / _VERTICES) * (1.5 - 0.5 * (1 - 2 * step / _VERTICES) ** 2)) / 2
        rest = 1 - share
        smooth = 3 * rest * share * (rest * start.heading * pull + share * (chord + end.heading * pull))
        place = smooth + share**3 * chord
        aside = 1j * chord * depth * sin(pi * min(max((place / chord).real, 0), 1)) ** 2
        vertices.append(moved(start.joint.position, place + aside))
    return vertices


def _add_entry_signals(section: SampleSection, track: model.SectionTrack, rail: Rail) -> None:
    places = ((section.start, rail.at(60, "reverse")), (section.end, rail.at(rail.metres - 60, "normal")))
    for point, place in () if section.line.link else places:
        if point.type not in _WITHOUT_SIGNALS:
            name = f"{point.id} E{track.id}"
            track.signals.append(
                model.Signal(name, parameters={"SIG_Type": "home-signal"}, references=[place])
            )


def _add_installations(
    section: SampleSection, written: model.Section, rails: list[Rail], plan: TrackPlan, rng: SeededRandom
) -> None:
    name, middle = name_of(section), rails[0].metres * rng.between(0.3, 0.7)
    if tunnels := [
        reference for track in written.tracks for each in track.tunnels for reference in each.references
    ]:
        area = model.SpecialArea(id=f"{name}-a", types=["NonStoppingArea"], references=tunnels)
        plan.add(Kind.SPECIAL_AREA, area)
    elif written.tracks[0].parameters.get("IHS_LevelCrossing") is True:
        crossing = model.Installation(id=f"{name}-x", references=[rail.at(middle) for rail in rails])
        plan.add(Kind.LEVEL_CROSSING, crossing)
    elif not section.line.link and rng.happens(0.2):
        bridge = model.Installation(id=f"{name}-b", name=f"{section.end.name} Bridge")
        bridge.references = [rail.between(middle - 40, middle + 40) for rail in rails]
        plan.add(Kind.BRIDGE, bridge)


def _add_post(section: SampleSection, rail: Rail, origin_km: float, plan: TrackPlan) -> None:
    """Add the post of the first whole kilometre on the open line."""
    kilometre = int(origin_km) + 1
    offset = (kilometre - origin_km) * 1000
    if offset < rail.metres and kilometre * 1000 < section.start_metre + section.metres:
        line = section.line.id
        post = model.KilometrePost(id=f"{line}-km{kilometre}", system=line, km=kilometre)
        post.references = [rail.at(offset)]
        plan.add(Kind.KILOMETRE_POST, post)
