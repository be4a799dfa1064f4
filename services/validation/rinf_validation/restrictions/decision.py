"""Applies a request to impose, amend or lift a speed restriction."""

from collections.abc import Awaitable, Callable
from datetime import date, datetime, timedelta
from typing import Any

from pydantic import ValidationError

from rinf_contracts.restriction_requests import RestrictionRequest
from rinf_contracts.restrictions import RestrictionFields, RestrictionTerms, SpeedRestriction
from rinf_contracts.values import Period
from rinf_validation.restrictions.errors import RestrictionError
from rinf_validation.restrictions.placement import Placement

Placer = Callable[[RestrictionTerms, Period], Awaitable[Placement]]
_TERMS = set(RestrictionTerms.model_fields)
_NON_LOCATION_TERMS = {"note", "long_term", "speed_kmh", "valid_from", "valid_until", "starts_at", "ends_at"}


async def apply_request(
    request: RestrictionRequest, before: SpeedRestriction | None, now: datetime, place: Placer
) -> SpeedRestriction:
    """Return the restriction after the request, or `before` itself if nothing changes. Raises `RestrictionError`."""
    _require_possible(request, before)
    if before and request.action == "lift":
        after = before.model_copy(update={"lifted_at": before.lifted_at or now})
    else:
        terms = _merge_terms(request, before)
        # A new note or speed must never fail because the dataset has changed meanwhile.
        if before and request.terms.keys() <= _NON_LOCATION_TERMS:
            placement = Placement(before.spans, before.length_m, before.layout_spans, before.point_spans)
        else:
            placement = await place(terms, _remaining_days(terms, now.date()))
        after = SpeedRestriction(
            **dict(terms),
            dataset=request.dataset,
            id=request.restriction_id,
            revision=before.revision if before else 0,
            changed_at=before.changed_at if before else now,
            lifted_at=before.lifted_at if before else None,
            **placement._asdict(),
        )
    if before and dict(after) == dict(before):
        return before
    return after.model_copy(update={"revision": after.revision + 1, "changed_at": now})


def _require_possible(request: RestrictionRequest, before: SpeedRestriction | None) -> None:
    named = f"speed restriction {request.restriction_id}"
    if request.action == "impose" and before:
        raise RestrictionError(
            "id-in-use", f"{request.dataset} has had a {named}. Amend it, or choose another id."
        )
    if request.action != "impose" and not before:
        raise RestrictionError("unknown-restriction", f"{request.dataset} has no {named}. Correct the id.")
    if before and before.lifted_at and request.terms.keys() - {"note"}:
        raise RestrictionError(
            "already-lifted", f"The {named} is lifted, so only its note can change. Impose a new one."
        )


def _merge_terms(request: RestrictionRequest, before: SpeedRestriction | None) -> RestrictionTerms:
    fields = (before.model_dump(include=_TERMS) if before else {}) | request.terms
    first_day = before.valid_from if before else request.received_at.date()
    try:
        fields |= _days_and_times(RestrictionFields.model_validate(request.terms))
        return RestrictionTerms.model_validate(fields | {"valid_from": fields.get("valid_from") or first_day})
    except ValidationError as error:
        first = error.errors()[0]
        cause = ": ".join([*map(str, first["loc"]), first["msg"].removeprefix("Value error, ")])
        raise RestrictionError("invalid-terms", f"{cause}.") from error


def _days_and_times(given: RestrictionFields) -> dict[str, Any]:
    """Keep the days in step with the times: a time sets its day, and a day given alone is a whole day."""
    first = given.starts_at and given.starts_at.date()
    last = given.ends_at and (given.ends_at - timedelta(minutes=1)).date()
    fields: dict[str, Any] = {}
    for day_field, time_field, day in (("valid_from", "starts_at", first), ("valid_until", "ends_at", last)):
        if day and getattr(given, day_field) not in (None, day):
            raise RestrictionError(
                "invalid-terms", f"{time_field} makes {day_field} {day}, in UTC. Give only one of the two."
            )
        if day:
            fields[day_field] = day
        elif day_field in given.model_fields_set:
            fields[time_field] = None
    return fields


def _remaining_days(terms: RestrictionTerms, today: date) -> Period:
    """Return the days from today on, so that lapsed sections are ignored; all days if it is wholly past."""
    days = Period(terms.valid_from or today, terms.valid_until or date.max)
    return days if days.last < today else days.within(Period(first=today))
