"""What each kind of line is built and fitted with. Values are RINF XML codes; comments give their meaning."""

from dataclasses import dataclass, replace

from rinf_cli.sample.seeded_random import SeededRandom
from rinf_cli.sample.territories import Territory

STANDARD_GAUGE, BROAD_GAUGE, METRE_GAUGE = "30", "40", "20"  # 1435, 1520 and 1000 mm
ETCS_LEVEL_1, ETCS_LEVEL_2 = "20", "30"
OFF_TEN = "40"
_GA, _GB, _GC, _G1, _G2 = "10", "20", "30", "40", "60"
_C2, _C3, _C4, _D4 = "40", "50", "60", "90"


@dataclass(frozen=True)
class Standards:
    """The technical standards of one country's railway."""

    supply: str
    pantograph_head: str
    train_protection: str
    legacy_radio: str
    freight_corridor: str
    platform_height: str
    rail_inclination: str
    accents: str


_STANDARDS = (
    # 25 kV, 1600 mm head, KVB, 550 mm platforms
    Standards("AC10", "20", "31", "01", "90", "30", "20", "âéîôû"),
    # 15 kV, 1950 mm head, PZB 90, 760 mm platforms
    Standards("AC20", "10", "40", "02", "90", "40", "40", "äeiöü"),
    # 3 kV, 1950 mm head, LS, 550 mm platforms
    Standards("DC30", "10", "33", "07", "50", "30", "40", "áěíóů"),
    # 25 kV, 1600 mm head, ZUB 123, 550 mm platforms
    Standards("AC10", "20", "51", "01", "30", "30", "40", "åeiøu"),
    # 1.5 kV, 1950 mm head, ATB, 760 mm platforms
    Standards("DC40", "10", "04", "01", "80", "40", "40", "àëïóú"),
)
# 25 kV, 2000-2260 mm head, ALSN, 200 mm platforms
_BROAD_GAUGE_STANDARDS = Standards("AC10", "30", "01", "08", "80", "60", "20", "āēīõū")


@dataclass(frozen=True)
class Equipment:
    """What all sections of one line share."""

    tracks: int
    speed: int
    load_category: str
    gauging: str
    line_categories: tuple[str, ...] = ()
    ten_class: str = OFF_TEN
    etcs_level: str | None = None
    gsm_r: bool = False
    electrified: bool = False
    track_gauge: str = STANDARD_GAUGE

    @property
    def main(self) -> bool:
        return self.tracks > 1


# A kind listed twice is built twice as often.
_FAST = Equipment(2, 200, _D4, _GC, ("30", "90"), "20", ETCS_LEVEL_2, gsm_r=True, electrified=True)  # P3, F1
_UPGRADED = replace(_FAST, speed=160, line_categories=("40", "90"))  # P4, F1
_CLASSIC = Equipment(2, 140, _D4, _GB, ("40", "100"), "10", ETCS_LEVEL_1, gsm_r=True, electrified=True)
_MAIN_LINES = (_FAST, _UPGRADED, _UPGRADED, _CLASSIC, replace(_CLASSIC, etcs_level=None))
_BRANCHES = (
    Equipment(1, 120, _D4, _GB, ("50", "100"), gsm_r=True, electrified=True),  # P5, F2
    Equipment(1, 100, _C4, _G2, ("50", "110"), gsm_r=True, electrified=True),  # P5, F3
    Equipment(1, 100, _C3, _GB, ("50", "110"), gsm_r=True),
    Equipment(1, 80, _C3, _GA, ("50", "110")),
    Equipment(1, 60, _C2, _G1, ("60", "120")),  # P6, F4
)
NARROW_GAUGE_BRANCH = Equipment(1, 50, "10", "500", track_gauge=METRE_GAUGE)  # Load A, gauging "other"


def standards_of(territory: Territory) -> Standards:
    return _BROAD_GAUGE_STANDARDS if territory.broad_gauge else _STANDARDS[territory.index % len(_STANDARDS)]


def equip(territory: Territory, rng: SeededRandom, *, main: bool) -> Equipment:
    equipment = rng.pick(_MAIN_LINES if main else _BRANCHES)
    if territory.broad_gauge:
        return replace(equipment, track_gauge=BROAD_GAUGE, line_categories=("70", "130"))  # P1520, F1520
    return equipment
