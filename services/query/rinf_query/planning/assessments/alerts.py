"""Words the one alert on the assessments that one cause ends."""

from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime
from itertools import islice
from typing import NamedTuple
from uuid import UUID, uuid5

from asyncpg import Record

from rinf_compatibility.rows import ROWS
from rinf_contracts.alerts import Alert, AlertKind
from rinf_query.tables.undertakings.check_queue import Cause

BY_ASSESSMENT = Cause(kind="assessment")
_MAX_LINES, _MAX_LISTED = 20, 100


class Lapse(NamedTuple):
    assessment: UUID
    why: str
    """It ends the alert's summary."""
    lines: Sequence[str]
    cause: Cause = BY_ASSESSMENT
    last_day: date | None = None
    """Set if the other values apply only after this day."""

    @property
    def in_words(self) -> str:
        return f"ends on {self.last_day}" if self.last_day else "has lapsed"


def lapse_alert(ended: Sequence[tuple[Lapse, Record]]) -> Alert:
    ended = sorted(ended, key=lambda pair: (pair[1]["vehicle_name"], pair[1]["row"], pair[0].assessment))
    first, row = ended[0]
    days = {each.last_day for each, _ in ended}
    check = "A new check of those days" if all(days) else "A new check"
    if is_single := len(ended) == 1:
        summary = f"Your assessment of {_subject(row)} {first.in_words}"
        advice = (
            f"{check} shows whether it is still needed. If so, review it, and renew it if it still holds."
        )
        lines = [*first.lines, f"It covered: {row['scope']['in_words']}. {advice}"]
    else:
        what = "will end" if all(days) else "have lapsed or will end" if any(days) else "have lapsed"
        summary = f"{len(ended):,} of your assessments {what}"
        listed = (
            f"{_subject(it)} {each.in_words}. It covered: {it['scope']['in_words']}." for each, it in ended
        )
        lines = [
            *first_lines(listed, _MAX_LISTED),
            *first_lines(dict.fromkeys(line for each, _ in ended for line in each.lines), _MAX_LINES + 1),
            f"{check} shows which are still needed. Review those, and renew the ones that still hold.",
        ]
    return Alert(
        id=uuid5(first.assessment, first.in_words),
        kind=AlertKind.ASSESSMENT_LAPSED,
        assessment=first.assessment if is_single else None,
        dataset=first.cause.dataset,
        version=first.cause.version,
        created_at=datetime.now(UTC),
        summary=f"{summary}: {first.why if is_single else first.why.replace('its last', 'their last')}",
        lines=lines,
        link=f"/assessments/{first.assessment}" if is_single else "/assessments",
    )


def _subject(row: Record) -> str:
    return f"{ROWS[row['row'] - 1].name} (row {row['row']}) for {row['vehicle_name']}"


def first_lines(lines: Iterable[str], most: int = _MAX_LINES) -> list[str]:
    remaining = iter(lines)
    first = list(islice(remaining, most))
    more = sum(1 for _ in remaining)
    return [*first, f"And {more:,} more."] if more else first
