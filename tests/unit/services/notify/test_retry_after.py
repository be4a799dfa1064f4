from datetime import UTC, datetime

import pytest

from rinf_notify.delivery.webhook import retry_after_seconds

NOW = datetime(2027, 3, 1, 12, tzinfo=UTC).timestamp()


@pytest.mark.parametrize(
    ("header", "seconds"),
    [
        (" 120 ", 120),
        ("Mon, 01 Mar 2027 12:02:00 GMT", 120),
        ("Monday, 01-Mar-27 12:02:00 GMT", 120),
        ("Mon Mar  1 12:02:00 2027", 120),
        ("9" * 5000, 86_400),
        ("Fri, 31 Dec 9999 23:59:59 GMT", 86_400),
    ],
    ids=lambda value: str(value)[:30],
)
def test_retry_after_is_seconds_or_any_http_date_and_a_day_at_most(header, seconds):
    assert retry_after_seconds(header, NOW) == seconds


@pytest.mark.parametrize(
    "header", ["", "0", "-5", "nan", "soon", "Mon, 01 Mar 2027 11:00:00 GMT", "1 Mar 99999999999 1:1"]
)
def test_a_past_or_unreadable_retry_after_is_ignored(header):
    assert retry_after_seconds(header, NOW) is None
