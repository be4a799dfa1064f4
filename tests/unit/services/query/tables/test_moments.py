from datetime import UTC, datetime

import pytest

from rinf_query.tables.moments import read_instant


@pytest.mark.parametrize(
    "text",
    ["2026-03-01T13:30", "2026-03-01 13:30:00z", "2026-03-01T14:30:00+01:00", "2026-03-01 14:30:00.0 01:00"],
)
def test_a_time_is_read_however_it_arrives(text):
    assert read_instant(text) == datetime(2026, 3, 1, 13, 30, tzinfo=UTC)


def test_a_date_means_the_end_of_that_day():
    assert read_instant("2026-03-01") == datetime(2026, 3, 1, 23, 59, 59, 999999, tzinfo=UTC)
