"""The 45 rows of the check and the limits of the standards, loaded from data/."""

import tomllib
from importlib.resources import files
from typing import Any, Literal

from msgspec import Struct, convert

from rinf_contracts.network import Kind


class CheckRow(Struct, frozen=True, forbid_unknown_fields=True, eq=False):
    number: int
    id: str
    name: str
    rule: str
    reads: tuple[str, ...]
    """The parameters that it compares and shows, by XML ID."""
    manual: str = ""
    """What is left to a person."""
    context: tuple[str, ...] = ()
    """Parameters that it also reads, to know whether and how it applies."""
    vehicle: tuple[str, ...] = ()
    """The vehicle's fields that it shows."""
    on: tuple[Kind, ...] = (Kind.SECTION_TRACK,)
    """The parts that must state its parameters."""
    scope: Literal["each", "leading", "train"] = "each"
    """Whether it applies to each vehicle, to the one that is driven from, or once to the train."""
    blocks: bool = False
    """Whether it can find a running track incompatible."""
    advisory: tuple[str, ...] = ()
    """Parameters that never make a track incompatible."""


class GaugeEdge(Struct, frozen=True, forbid_unknown_fields=True):
    inner: str
    outer: str
    source: str
    verified: bool = True


class Limits(Struct, frozen=True, forbid_unknown_fields=True):
    never_zero: frozenset[str]
    lower_gauges: frozenset[str]
    gauge_order: tuple[GaugeEdge, ...]
    line_categories: dict[str, tuple[float, float]]
    temperature_ranges: dict[str, tuple[int, int]]
    load_unit_profiles: dict[str, str]
    radio_networks: dict[str, str]


def load_toml(name: str) -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "data" / f"{name}.toml").read_text("utf-8"))


ROWS = convert(load_toml("rows")["rows"], tuple[CheckRow, ...])
LIMITS = convert(load_toml("limits"), Limits)
PARAMETERS = {row: (*row.reads, *row.context) for row in ROWS}
ROWS_ON = {kind: tuple(row for row in ROWS if kind in row.on) for kind in Kind}
OPTIONAL_ROWS = {
    kind: tuple(row for row in ROWS_ON[Kind.SECTION_TRACK] if kind not in row.on)
    for kind in (Kind.POINT_TRACK, Kind.SIDING)
}
"""The rows that apply to a track in a point only where it states a parameter that they compare."""
