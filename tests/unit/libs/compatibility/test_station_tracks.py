"""What a track in a point states of the parameters that the law asks only of a section's track."""

import pytest

from rinf_contracts.network import Kind
from tests.harness.builders.compatibility import FULL, part, row, station

LOAD, RUNNING, CURVE, BRAKING, MAGNETIC, SUPPLY, HEAD, ETCS, CLASS_B = 1, 9, 13, 14, 17, 21, 26, 35, 44
UNWIRED = "1.1.1.2.2.1.1=Not electrified"
WIRED = "1.1.1.2.2.1.1=Overhead contact line (OCL); 1.1.1.2.2.1.2=DC 3kV"


def outcome(number, *tracks, vehicle=FULL, stops=False):
    point = station(*(part(each, kind=Kind.POINT_TRACK) for each in tracks), stops=stops)
    return row(number, vehicle, point).outcome


@pytest.mark.parametrize("stops", [False, True])
@pytest.mark.parametrize(
    ("number", "said", "expected"),
    [
        (SUPPLY, UNWIRED, "incompatible"),
        (SUPPLY, WIRED, "compatible"),
        (SUPPLY, "1.1.1.2.2.1.2=AC 15kV-16.7Hz", "incompatible"),
        (SUPPLY, "1.1.1.2.2.1.1=NYA", "unknown"),
        (LOAD, "1.1.1.1.2.4=A 100", "incompatible"),
        (CURVE, "1.1.1.1.3.7=120", "incompatible"),
        (BRAKING, "1.1.1.1.6.1=1.0", "incompatible"),
        (BRAKING, "1.1.1.1.6.1=2.5", "compatible"),
        (MAGNETIC, "1.2.1.0.4.3=not allowed", "restricted"),
        (RUNNING, "1.1.1.1.4.2=+160", "restricted"),
        (HEAD, "1.1.1.2.3.1=1600 mm (EP)", "incompatible"),
        (HEAD, f"{WIRED}; 1.1.1.2.3.1=1950 mm (Type 1)", "compatible"),
    ],
)
def test_a_stated_value_is_compared(number, said, expected, stops):
    assert outcome(number, said, stops=stops) == expected


@pytest.mark.parametrize("said", ["", "1.1.1.1.2.5=30", "1.1.1.2.2.1.1=n/a"])
def test_what_a_station_track_leaves_out_is_not_unknown(said):
    assert {outcome(number, said) for number in (LOAD, RUNNING, CURVE, SUPPLY, HEAD, ETCS)} == {
        "not_applicable"
    }


def test_a_system_that_the_vehicle_lacks_is_no_conflict_while_its_alternative_is_not_stated():
    assert outcome(CLASS_B, "1.2.1.1.4.1=PZB 90") == "unknown"
    assert outcome(CLASS_B, "1.2.1.1.4.1=PZB 90; 1.2.1.1.1.1=n/a") == "incompatible"


def test_one_wired_track_is_enough_but_one_that_says_nothing_is_not():
    assert [outcome(SUPPLY, UNWIRED, other) for other in (WIRED, "", UNWIRED)] == [
        "compatible",
        "unknown",
        "incompatible",
    ]
