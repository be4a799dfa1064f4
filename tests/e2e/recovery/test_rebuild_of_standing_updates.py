"""Which updates stand follows from the log, also where a file made no version."""

import pytest

from tests.harness.accounts import sql
from tests.harness.commands import rebuild
from tests.harness.networks import dataset, railway_line
from tests.harness.submitting import publish, speed_change, submit, update

FILE = dataset(*railway_line("XP1", "XP2", "XP3"))
TABLES = (
    "validation.datasets",
    "validation.versions",
    "validation.kept_elements",
    "projection.merged_values",
)


@pytest.mark.long
def test_what_a_file_kept_and_caught_up_with_survives_a_rebuild(own):
    publish(own.admin, "XP", FILE)
    update(own.admin, "XP", speed_change("XP1", "XP2", 80))
    update(own.admin, "XP", speed_change("XP2", "XP3", 70), effective_from="2040-03-01")
    publish(own.admin, "XP", FILE.replace(b"Station XP1", b"Central"), keep_updates=True)
    caught_up = FILE.replace(b"Station XP1", b"Central").replace(b'Value="100"', b'Value="80"', 1)
    assert submit(own.admin, "XP", caught_up, keep_updates=True)["status"] == "unchanged"

    def stored():
        return [sql(own, f"SELECT t::text FROM {table} t ORDER BY 1") for table in TABLES]

    before = stored()
    rebuild(own, "validation", "projection")

    assert stored() == before
    [value] = own.anonymous.get("/datasets/XP/standing-updates").json()["items"]
    assert (value["update_value"], value["valid_from"], value["update"]["version"]) == (
        "70 km/h",
        "2040-03-01",
        3,
    )
    merged = publish(own.admin, "XP", FILE, keep_updates=True)["standing_updates"]
    assert (merged["kept"], merged["undone"]) == (1, 0)
