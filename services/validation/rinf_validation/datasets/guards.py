"""Guards against a full file that is sound in itself, but was hardly meant for this dataset or this day."""

from collections.abc import Collection, Iterable, Mapping
from datetime import UTC, date, datetime, timedelta

from rinf_contracts.events import SubmissionOptions
from rinf_contracts.findings import Occurrence
from rinf_contracts.limits import RELEASE_DAYS_AHEAD
from rinf_contracts.network import TOPOLOGY_KINDS, ElementKey, Kind, Part
from rinf_contracts.values import days_in_force, member_state
from rinf_contracts.vehicles import iso_country
from rinf_validation.datasets.outcome import Revision
from rinf_validation.datasets.working_copy import load_parts
from rinf_validation.rules.context import label_of
from rinf_validation.rules.findings import Findings
from rinf_validation.rules.submission import MASS_WITHDRAWAL, OTHER_COUNTRY, RELEASE_LATE

_MAX_WITHDRAWN_SHARE = 0.2
_GUARDED = {
    "elements": {Kind.OPERATIONAL_POINT, Kind.SECTION},
    "operational points": {Kind.OPERATIONAL_POINT},
    "linear elements": {Kind.LINEAR_ELEMENT},
    "net relations": {Kind.NET_RELATION},
    # A file that states lines in vocabulary 3.1 has positioning systems, even if it has no topology.
    "elements of the track-level network": set(TOPOLOGY_KINDS) - {Kind.POSITIONING_SYSTEM},
}
# The countries that report to the register. Other capitals at the start of a name may mean anything.
_COUNTRIES = "AT BE BG CH CZ DE DK EE ES FI FR GB GR HR HU IE IT LI LT LU LV NL NO PL PT RO SE SI SK"


def check_withdrawals(
    published: Mapping[ElementKey, bytes],
    revisions: Iterable[Revision],
    options: SubmissionOptions,
    findings: Findings,
) -> None:
    """Report a file that takes away too much: it is likely a partial export, or next month's release."""
    today = datetime.now(UTC).date()
    day = max(options.publish_at.astimezone(UTC).date(), today) if options.publish_at else today
    withdrawn, ended = [], {}
    for key, before, after in revisions:
        if before is None:
            continue
        if after is None:
            withdrawn.append(key)
        if not _is_valid(parts := load_parts(after), day) and _is_valid(load_parts(before), today):
            ended[key] = _next_start(parts, day)
    if excess := _excess(published, withdrawn):
        _report(withdrawn, "lacks {} published {}".format(*excess), "Add what is missing", findings)
    elif ended and (excess := _excess(_valid_keys(published, today), ended)):
        when = "today" if day == today else f"on {day}"
        loss = "leaves {} {} that are valid now without validity {}".format(*excess, when)
        starts = [start for start in ended.values() if start and (start - today).days <= RELEASE_DAYS_AHEAD]
        mend = "Add what is missing or correct the validity dates"
        if starts:
            mend = (
                f"Schedule it with publish_at={max(set(starts), key=starts.count)}, when its validity starts"
            )
        _report(ended, loss, mend, findings)


def check_no_gap(
    published: Mapping[ElementKey, bytes], options: SubmissionOptions, findings: Findings
) -> None:
    """Warn of a release that is due only after the published version has lapsed."""
    if not options.publish_at:
        return
    today, due = datetime.now(UTC).date(), options.publish_at.astimezone(UTC)
    eve = max((due - timedelta(microseconds=1)).date(), today)
    valid = _valid_keys(published, today)
    if excess := _excess(valid, [key for key in valid if not _is_valid(load_parts(published[key]), eve)]):
        findings.add(RELEASE_LATE, Occurrence(), day=str(due.date()), share=excess[0], what=excess[1])


def check_country(
    headers: Iterable[Part], expected: str | None, published: Mapping[ElementKey, bytes], findings: Findings
) -> None:
    """Warn of a file that names another country than the dataset's name does, or else its published version."""
    stated = member_state(headers)
    if not expected or iso_country(expected) not in _COUNTRIES.split():
        stored = (body for key, body in published.items() if key.kind is Kind.HEADER)
        expected = member_state(part for body in stored for part in load_parts(body))
    if stated and expected and iso_country(stated) != iso_country(expected):
        occurrence = Occurrence(parameter="MemberStateCode", value=stated[:20])
        findings.add(OTHER_COUNTRY, occurrence, stated=stated[:20], expected=expected[:20])


def _is_valid(parts: list[Part], day: date) -> bool:
    return any(period.covers(day) for part in parts for period in days_in_force(part))


def _valid_keys(elements: Mapping[ElementKey, bytes], day: date) -> list[ElementKey]:
    return [key for key, body in elements.items() if _is_valid(load_parts(body), day)]


def _next_start(parts: list[Part], day: date) -> date | None:
    periods = (period for part in parts for period in days_in_force(part))
    return min((each.first for each in periods if each.first > day and not each.is_empty), default=None)


def _excess(whole: Collection[ElementKey], lost: Collection[ElementKey]) -> tuple[str, str] | None:
    """Return the share and the name of the first guarded kind that loses too many."""
    for what, kinds in _GUARDED.items():
        total, count = (sum(key.kind in kinds for key in keys) for keys in (whole, lost))
        if count > total * _MAX_WITHDRAWN_SHARE:
            return f"{count:,} of the {total:,}", what
    return None


def _report(keys: Iterable[ElementKey], loss: str, mend: str, findings: Findings) -> None:
    for key in keys:
        findings.add(MASS_WITHDRAWAL, Occurrence(element=label_of(*key)), loss=loss, mend=mend)
