import pytest

from tests.harness.builders.compatibility import row, section


@pytest.mark.parametrize(
    ("on_board", "on_track", "outcome"),
    [
        ("SCMT", "RSDD/SCMT", "compatible"),
        ("RSDD/SCMT", "SCMT", "compatible"),
        ("SCMT + RSC", "SCMT", "compatible"),
        ("SCMT", "SCMT + RSC", "unknown"),
        ("KVB", "SCMT", "incompatible"),
    ],
)
def test_scmt_is_one_system_under_its_names_but_rsc_is_more(on_board, on_track, outcome):
    vehicle = {"vehicles": [{"class_b_protection": [on_board], "etcs_levels": []}]}
    track = section(f"CPE_Level=N; CPO_LegacyTrainProtection={on_track}")
    assert row(44, vehicle, track).outcome == outcome
