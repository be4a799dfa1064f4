"""The problem that says there is no route."""

from rinf_chassis.http.problems import Problem


def no_route(reason: str, detail: str, **members: object) -> Problem:
    return Problem(422, "no-route", detail, headers=None, reason=reason, **members)
