"""Writes an operational point, with its running tracks, platforms and sidings."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from rinf_cli.sample.equipment import Equipment, Standards, standards_of
from rinf_cli.sample.markup import Values, element, field, kilometres, parameters, yes_or_no
from rinf_cli.sample.network import PointType, SamplePoint
from rinf_cli.sample.seeded_random import SeededRandom
from rinf_cli.sample.territories import Territory
from rinf_cli.sample.track_parameters import classification


class _Facilities(NamedTuple):
    extra_tracks: int
    platforms: bool
    max_sidings: int
    servicing: bool = False


_FACILITIES = {
    PointType.PASSENGER_TERMINAL: _Facilities(4, True, 8, servicing=True),
    PointType.STATION: _Facilities(2, True, 5),
    PointType.SMALL_STATION: _Facilities(1, True, 2),
    PointType.PASSENGER_STOP: _Facilities(0, True, 0),
    PointType.FREIGHT_TERMINAL: _Facilities(1, False, 10, servicing=True),
    PointType.JUNCTION: _Facilities(0, False, 0),
    PointType.BORDER_POINT: _Facilities(0, False, 0),
}
_SERVICES = (
    "ITS_ToiletDischarge",
    "ITS_ExternalCleaning",
    "ITS_WaterRestocking",
    "ITS_Refuelling",
    "ITS_SandRestocking",
    "ITS_ElectricShoreSupply",
)


def point_xml(point: SamplePoint, territory: Territory, rng: SeededRandom) -> str:
    facilities = _FACILITIES[point.type]
    sidings = rng.integer((facilities.max_sidings + 1) // 3, facilities.max_sidings)
    latitude, longitude = point.position
    return element(
        "OperationalPoint",
        field("OPName", point.name),
        field("UniqueOPID", point.id),
        _optional_field("OPTafTapCode", None if point.type is PointType.BORDER_POINT else point.id),
        field("OPType", point.type.value),
        _optional_field("OPTypeGaugeChangeover", "Bogie exchange" if point.changes_gauge else None),
        f'<OPGeographicLocation Longitude="{longitude:.4f}" Latitude="{latitude:.4f}"/>\n',
        *(
            f'<OPRailwayLocation Kilometer="{kilometres(metre)}" NationalIdentNum="{line.id}"/>\n'
            for line, metre in point.metres_on_lines
        ),
        *_tracks(point, territory, rng),
        *(_siding(number, point, territory, rng) for number in range(1, sidings + 1)),
    )


def _optional_field(tag: str, value: str | None) -> str:
    return f'<{tag} IsApplicable="Y" Value="{value}"/>\n' if value else f'<{tag} IsApplicable="N"/>\n'


def _tracks(point: SamplePoint, territory: Territory, rng: SeededRandom) -> Iterator[str]:
    """Yield the tracks of the point's first line, and one more for each further line."""
    facilities = _FACILITIES[point.type]
    foremost, *others = (line.equipment for line, _ in point.metres_on_lines)
    tracks = [foremost] * (foremost.tracks + facilities.extra_tracks) + others
    for number, equipment in enumerate(tracks, start=1):
        yield element(
            "OPTrack",
            field("OPTrackIMCode", territory.manager),
            field("OPTrackIdentification", number),
            _track_parameters(equipment, standards_of(territory)),
            _platform(number, equipment, territory, rng) if facilities.platforms else "",
        )


@cache
def _track_parameters(equipment: Equipment, standards: Standards) -> str:
    return parameters("OPTrackParameter", classification(equipment, standards))


def _platform(number: int, equipment: Equipment, territory: Territory, rng: SeededRandom) -> str:
    values: Values = {
        "IPL_TENClass": equipment.ten_class,
        "IPL_Length": 10 * (rng.integer(20, 42) if equipment.main else rng.integer(6, 18)),
        "IPL_Height": standards_of(territory).platform_height,
        "IPL_AssistanceStartingTrain": "N",
        "IPL_AreaBoardingAid": 0,
    }
    return element(
        "OPTrackPlatform",
        field("OPTrackPlatformIMCode", territory.manager),
        field("OPTrackPlatformIdentification", number),
        parameters("OPTrackPlatformParameter", values),
    )


def _siding(number: int, point: SamplePoint, territory: Territory, rng: SeededRandom) -> str:
    equipment = point.metres_on_lines[0][0].equipment
    servicing = _FACILITIES[point.type].servicing
    direct_current = equipment.electrified and standards_of(territory).supply.startswith("DC")
    values: Values = {
        "IDE_ECVerification": None,
        "IDE_EIDemonstration": None,
        "IPP_TENClass": equipment.ten_class,
        "IPP_Length": 10 * rng.integer(8, 75),
        # These three are asked for only where the siding is worse than the TSI allows.
        "ILL_Gradient": None,
        "ILL_MinRadHorzCurve": None,
        "ILL_MinRadVertCurve": None,
        **{service: yes_or_no(servicing and rng.happens(0.4)) for service in _SERVICES},
        "ECS_MaxStandstillCurrent": 200 if direct_current else None,
    }
    return element(
        "OPSiding",
        field("OPSidingIMCode", territory.manager),
        field("OPSidingIdentification", f"S{number}"),
        parameters("OPSidingParameter", values),
    )
