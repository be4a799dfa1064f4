"""A valid layout of a fictional double line, tied to two stations of the demo's dataset XA.

    W1 ── A1 (loop A3) ── L1 ── B1 (loop B3) ── E1
    W2 ── A2 ──────────── L2 ── B2 (siding B4) ─ E2

Level 2 begins on W and E. The kilometrage jumps on L, where the two RBCs also meet.
"""

from collections import defaultdict
from itertools import pairwise
from typing import Any

from rinf_contracts.etcs import Layout

_DIRECTIONS = (("forward", 1), ("backward", -1))
_LINE = {
    "id": "XA-102",
    "speed_kmh": 160,
    "block_system": "automatic_block",
    "braking_distance_m": 1000,
    "longest_train_m": 740,
    "longest_passenger_train_m": 250,
    "etcs_level": 2,
    "etcs_version": "2.1",
    "class_b_system": "31",
    "nid_c": 999,
    "pantograph_announcement_m": 700,
    "unfitted_speed_kmh": 100,
}
# As fictional as the line: the real values are in an annex to the requirements.
_VALUES = {"CZ_V_LXF": 10, "CZ_D_LXF": 60, "CZ_D_LXSR": 1000, "CZ_V_STMLS": 160}
_PARTS = (
    ("W", 4000, 27.211),
    ("A", 1600, 31.211),
    ("L", 4986, 32.811),
    ("B", 1600, 37.997),
    ("E", 4000, 39.597),
)
_OWNERS = {"A": {"station": "A"}, "L": {"section": "A-B"}, "B": {"station": "B"}}


class _Builder:
    def __init__(self) -> None:
        self.lists: dict[str, list[dict[str, Any]]] = defaultdict(list)

    def add(self, field: str, /, **fields: Any) -> None:
        self.lists[field].append(fields)

    def put(self, field: str, label: str, track: str, at_m: float, /, **fields: Any) -> None:
        self.add(field, id=f"{track}-{label}", track=track, at_m=at_m, **fields)

    def lay(self, field: str, label: str, track: str, from_m: float, to_m: float, /, **fields: Any) -> None:
        self.add(field, id=f"{track}-{label}", track=track, from_m=from_m, to_m=to_m, **fields)

    def group(self, track: str, at_m: float, *functions: str, paired: bool = False) -> None:
        number = 101 + len(self.lists["balise_groups"])
        fields: dict[str, Any] = {"balises": 2, "duplicated": True} if paired or functions else {}
        if functions:
            fields |= {"directional": True, "functions": functions}
        place = {"track": track, "at_m": at_m}
        self.add("balise_groups", id=f"BG{number}", **place, nid_bg=number, ice_protection=True, **fields)


def example() -> Layout:
    draft = _Builder()
    for number in "12":
        _through_tracks(draft, number)
        _approach(draft, f"W{number}", border_m=2800, inward=0)
        _approach(draft, f"E{number}", border_m=1200, inward=1)
        _open_line(draft, f"L{number}")
        _speeds(draft, number)
    for station, start_km in (("A", 31.511), ("B", 38.297)):
        _station(draft, station, start_km)
    _crossover_and_siding(draft)
    return Layout.model_validate(
        {
            "name": "Drorvoveld - Gâberia (fictional)",
            "dataset": "XA",
            "line": _LINE,
            "values": _VALUES,
            "stations": [
                {
                    "id": "A",
                    "name": "Drorvoveld",
                    "operational_point": "XA00017",
                    "passenger_trains_start": True,
                },
                {"id": "B", "name": "Gâberia", "operational_point": "XA00046"},
            ],
            "sections": [{"id": "A-B", "name": "Drorvoveld - Gâberia", "start": "XA00017", "end": "XA00046"}],
            "rbcs": [
                {"id": "RBC-A", "nid_rbc": 1, "control_areas": ["West"]},
                {"id": "RBC-B", "nid_rbc": 2, "control_areas": ["East"]},
            ],
            **draft.lists,
        }
    )


def _through_tracks(draft: _Builder, number: str) -> None:
    for part, length_m, start_km in _PARTS:
        fields: dict[str, Any] = {"number": number, "start_km": start_km, **_OWNERS.get(part, {})}
        if "station" in fields:
            fields |= {"kind": "station", "main": True}
        if part in _OWNERS:
            fields["rbc"] = "RBC-B" if part == "B" else "RBC-A"
        draft.add("tracks", id=part + number, length_m=length_m, **fields)
        draft.lay("gradients", "gradient", part + number, 0, length_m, per_mille=4 if part == "L" else 0)
    for before, after in pairwise(part + number for part, _, _ in _PARTS):
        ends = {"from": {"track": before, "end": "end"}, "to": {"track": after, "end": "start"}}
        draft.add("joints", **ends)


def _approach(draft: _Builder, track: str, border_m: int, inward: int) -> None:
    (entering, sign), (leaving, _) = _DIRECTIONS[inward], _DIRECTIONS[1 - inward]
    for at_m in sorted(border_m - sign * blocks * 1300 for blocks in range(3)):
        _block_signals(draft, track, at_m)
    warning_m = border_m - sign * 1300
    draft.put("level_borders", "entry", track, border_m, direction=entering, kind="entry")
    exit_facts = {
        "announced_m": 900,
        "authority_beyond_m": 2600,
        "class_b_speed_kmh": 160,
        "unfitted_speed_kmh": 100,
    }
    draft.put("level_borders", "exit", track, border_m, direction=leaving, kind="exit", **exit_facts)
    for kind, at_m, direction in (
        ("level_announcement", warning_m, entering),
        ("level_change", border_m, entering),
        ("level_exit", border_m, leaving),
    ):
        draft.put("marker_boards", kind, track, at_m, direction=direction, kind=kind)
    draft.group(track, warning_m, "level_announcement", "national_values")
    draft.group(track, border_m, "level_transition")


def _block_signals(draft: _Builder, track: str, at_m: int) -> None:
    for direction, _ in _DIRECTIONS:
        draft.put("signals", f"{at_m}{direction[0].upper()}", track, at_m, direction=direction, kind="block")


def _open_line(draft: _Builder, track: str) -> None:
    for at_m in (1250, 2500, 3750):
        _block_signals(draft, track, at_m)
    draft.put("level_crossings", "P1", track, 1800, width_m=8, name="P1")
    draft.group(track, 1400)
    draft.put("kilometrage_jumps", "jump", track, 2189, km_after=35.2)
    draft.group(track, 2189, "kilometrage_change")
    for direction, left, entered in (("forward", "A", "B"), ("backward", "B", "A")):
        handover = {"from_rbc": f"RBC-{left}", "to_rbc": f"RBC-{entered}", "short_section": False}
        draft.put("rbc_borders", f"to-{entered}", track, 2500, direction=direction, **handover)
    draft.group(track, 2500, "rbc_handover")
    draft.lay("tunnels", "tunnel", track, 2900, 3500, tunnel_id="XA-102-T1")
    draft.lay("bridges", "bridge", track, 4200, 4320, big_metal_mass=True)
    draft.lay(
        "axle_load_limits", "load", track, 4200, 4320, category="D4", speed_kmh=90, unrestricted_category="C3"
    )
    for at_m in (4000, 4520):
        draft.group(track, at_m, "big_metal_mass")
    for direction, sign in _DIRECTIONS:
        for kind, offset_m in (
            ("prepare_to_lower", -450),
            ("lower_pantograph", -50),
            ("raise_pantograph", 50),
        ):
            seen = {"visibility_m": 320} if kind == "prepare_to_lower" else {}
            at_m = 650 + sign * offset_m
            draft.put(
                "traction_signs", f"{kind}-{direction}", track, at_m, direction=direction, kind=kind, **seen
            )


def _speeds(draft: _Builder, number: str) -> None:
    for direction, edge, edge_m, slow_m, fast_m in (
        ("forward", "W", 0, 2800, 3600),
        ("backward", "E", 4000, 3600, 2800),
    ):
        for part, at_m, kind, speed_kmh in (
            (edge, edge_m, "n", 160),
            ("L", slow_m, "n", 120),
            ("L", slow_m, "upper_n", 130),
            ("L", slow_m, "profile_150", 140),
            ("L", slow_m, "ns", 160),
            ("L", fast_m, "n", 160),
            ("L", fast_m, "profile_150_end", None),
            ("L", fast_m, "ns_end", None),
        ):
            fields = {"direction": direction, "kind": kind, **({"speed_kmh": speed_kmh} if speed_kmh else {})}
            draft.put("speed_boards", f"{kind}-{at_m}{direction[0].upper()}", part + number, at_m, **fields)


def _station(draft: _Builder, station: str, loop_km: float) -> None:
    loop = f"{station}3"
    fields = {"kind": "station", "station": station, "number": "3", "rbc": f"RBC-{station}"}
    draft.add("tracks", id=loop, length_m=1000, start_km=loop_km, speed_kmh=60, **fields)
    draft.lay("gradients", "gradient", loop, 0, 1000, per_mille=0)
    _switch(draft, "3", f"{station}1", 300, "forward", loop, "start")
    _switch(draft, "4", f"{station}1", 1300, "backward", loop, "end")
    for number, middle_m in (("1", 800), ("2", 800), ("3", 500)):
        track = station + number
        draft.lay("platforms", "platform", track, middle_m - 150, middle_m + 150)
        for (direction, sign), letter in zip(_DIRECTIONS, "LS", strict=True):
            name = letter + number
            draft.put(
                "signals", name, track, middle_m + sign * 400, direction=direction, kind="exit", name=name
            )
            draft.group(track, middle_m + sign * 200, paired=True)
            draft.group(track, middle_m + sign * 390, paired=True)
            if track != loop:
                name = number + letter
                draft.put(
                    "signals", name, track, 800 - sign * 800, direction=direction, kind="entry", name=name
                )
                edge_m = 800 + sign * 800
                draft.put(
                    "marker_boards", f"location-{letter}", track, edge_m, direction=direction, kind="location"
                )
                draft.group(track, 800 + sign * 720)


def _crossover_and_siding(draft: _Builder) -> None:
    draft.add("tracks", id="AX", length_m=110, kind="connecting", station="A", start_km=31.371)
    _switch(draft, "1", "A2", 160, "forward", "AX", "start")
    _switch(draft, "2", "A1", 270, "backward", "AX", "end")
    draft.add("tracks", id="B4", length_m=300, kind="siding", station="B", start_km=38.997, speed_kmh=40)
    _switch(draft, "5", "B2", 1300, "backward", "B4", "end")
    draft.put("buffer_stops", "buffer", "B4", 0)
    draft.put("derailers", "Vk1", "B4", 240)
    draft.put("signals", "Se1", "B4", 230, direction="forward", kind="shunting", name="Se1")


def _switch(draft: _Builder, name: str, track: str, at_m: int, facing: str, branch: str, end: str) -> None:
    branch_end = {"track": branch, "end": end}
    fields = {"facing": facing, "fouling_m": 50, "branch_speed_kmh": 60}
    draft.put("switches", f"switch-{name}", track, at_m, name=name, branch=branch_end, **fields)
