"""Writes a section of line, with its running tracks and tunnel."""

from math import sin

from rinf_cli.sample.equipment import standards_of
from rinf_cli.sample.markup import Values, element, field, kilometres, parameters, yes_or_no
from rinf_cli.sample.network import SampleSection
from rinf_cli.sample.seeded_random import SeededRandom
from rinf_cli.sample.territories import Territory
from rinf_cli.sample.track_parameters import HIGH_SPEED, TAG, line_parameters

_REGULAR, _LINK = "10", "20"
_DIRECTIONS = {1: ("30",), 2: ("10", "20")}  # By number of tracks: both ways, or normal and opposite
_FIRE_CATEGORY_FROM_METRES = 1000
_FIRE_CATEGORY_B_FROM_METRES = 5000

# A link has no track parameters, yet the schema demands one entry: this one states nothing.
_LINK_TRACK = parameters(TAG, {"IDE_ECVerification": None})


def section_xml(section: SampleSection, territory: Territory, rng: SeededRandom) -> str:
    line = section.line
    if line.link:
        tracks, content = 1, _LINK_TRACK
    else:
        tracks = line.equipment.tracks
        content = line_parameters(line.equipment, standards_of(territory))
        content += parameters(TAG, _local_values(section, rng))
        if section.metres > 1000 and rng.happens(0.05):
            content += _tunnel(section, territory, rng)
    return element(
        "SectionOfLine",
        field("SOLIMCode", territory.manager),
        field("SOLLineIdentification", line.id),
        field("SOLOPStart", section.start.id),
        field("SOLOPEnd", section.end.id),
        field("SOLLength", kilometres(section.metres)),
        field("SOLNature", _LINK if line.link else _REGULAR),
        *(
            element(
                "SOLTrack", field("SOLTrackIdentification", number), field("SOLTrackDirection", way), content
            )
            for number, way in enumerate(_DIRECTIONS[tracks], start=1)
        ),
    )


def _local_values(section: SampleSection, rng: SeededRandom) -> Values:
    """Draw the parameters that vary from one section of a line to the next."""
    equipment = section.line.equipment
    high_speed = equipment.speed >= HIGH_SPEED
    speed = equipment.speed - (0 if high_speed else rng.pick((0, 0, 0, 10, 20)))
    level_crossing = not high_speed and rng.happens(0.3 if equipment.main else 0.7)
    latitude, longitude = section.start.position
    gradient = rng.between(0.1, 12 if equipment.main else 25)
    return {
        "IPP_MaxSpeed": speed,
        "IPP_LoadCap": f"{equipment.load_category} {speed}",
        "IPP_MaxAltitude": f"+{round(380 + 170 * sin(latitude * 3) + 150 * sin(longitude * 2))}",
        "ILL_GradProfile": f"{rng.pick('+-')}{gradient:.1f}({kilometres(section.start_metre)})",
        "ILL_MinRadHorzCurve": 150 + speed * speed // 200 * 10 + rng.integer(0, 20) * 10,
        "IHS_LevelCrossing": yes_or_no(level_crossing),
        "IHS_AccelerationLevelCrossing": "1.0" if level_crossing else None,
    }


def _tunnel(section: SampleSection, territory: Territory, rng: SeededRandom) -> str:
    metres = rng.integer(120, min(section.metres * 2 // 3, rng.pick((600, 1500, 7000))))
    entry = rng.integer(100, section.metres - metres - 100)
    fire_category = "20" if metres >= _FIRE_CATEGORY_B_FROM_METRES else "10"  # B or A
    values: Values = {
        "ITU_ECVerification": None,
        "ITU_EIDemonstration": None,
        "ITU_Length": metres,
        "ITU_CrossSectionArea": rng.integer(28, 44) * section.line.equipment.tracks,
        "ITU_TSITunnel": "Y",
        "ITU_TunnelDocRef": None,
        "ITU_EmergencyPlan": yes_or_no(metres >= _FIRE_CATEGORY_FROM_METRES),
        "ITU_FireCatReq": fire_category if metres >= _FIRE_CATEGORY_FROM_METRES else None,
        "ITU_NatFireCatReq": None,
    }
    return element(
        "SOLTunnel",
        field("SOLTunnelIMCode", territory.manager),
        field("SOLTunnelIdentification", f"{section.line.id}-T{section.start_metre + entry}"),
        _portal("SOLTunnelStart", section, entry),
        _portal("SOLTunnelEnd", section, entry + metres),
        parameters("SOLTunnelParameter", values),
    )


def _portal(tag: str, section: SampleSection, metres: int) -> str:
    latitude, longitude = section.start.position.towards(section.end.position, metres / section.metres)
    kilometre = kilometres(section.start_metre + metres)
    return f'<{tag} Latitude="{latitude:.4f}" Longitude="{longitude:.4f}" Kilometer="{kilometre}"/>\n'
