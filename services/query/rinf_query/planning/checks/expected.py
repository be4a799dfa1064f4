"""Makes sure that what is sealed, printed or watched is the answer that the user looked at."""

from collections.abc import Awaitable
from typing import TypeVar

from rinf_chassis.admission import run_in_thread
from rinf_chassis.http.problems import Problem
from rinf_query.planning.checks.models import RouteCheck
from rinf_query.planning.fingerprint import NO_VERDICT, Fingerprint
from rinf_query.planning.routes.models import Route

_Answer = TypeVar("_Answer", Route, RouteCheck)

_ROUTE_IS_GONE = ("no-route", "lapsed-point", "stop-off-route")
_CHANGES = {
    "tracks": "The route takes other tracks.",
    "conditions": "The speeds, conditions or warnings have changed.",
    "outcomes": "The outcomes of the checks, or the values behind them, have changed.",
    "assessments": "Other assessments apply.",
}


async def as_expected(answering: Awaitable[_Answer], expected: str | None) -> _Answer:
    """Return the route or the check, or raise a 409 `Problem` if it has another fingerprint than `expected`."""
    try:
        answer = await answering
    except Problem as problem:
        if expected and problem.kind in _ROUTE_IS_GONE:
            before = Fingerprint.parse(expected)
            was = "" if before.verdict == NO_VERDICT else f"The verdict was {_word(before.verdict)}. "
            raise _changed(before, None, ["way"], f"{was}There is now no route. {problem.detail}") from None
        raise
    if expected:
        await run_in_thread(require_expected, answer, expected)
    return answer


def require_expected(answer: Route | RouteCheck, expected: str) -> None:
    before, now = Fingerprint.parse(expected), Fingerprint.parse(answer.fingerprint)
    if (before.verdict == NO_VERDICT) != (now.verdict == NO_VERDICT):
        detail = (
            "`expected` is of a route without a train. Give the check's own fingerprint, not its route's."
            if before.verdict == NO_VERDICT
            else "`expected` is of a check. Give its vehicle too."
        )
        raise Problem(422, "invalid-request", detail)
    if changed := now.changes_since(before):
        raise _changed(before, now, changed, " ".join(_in_words(before, now, changed)))


def _in_words(before: Fingerprint, now: Fingerprint, changed: list[str]) -> list[str]:
    sentences = []
    if "verdict" in changed:
        sentences.append(f"The verdict was {_word(before.verdict)}, and is now {_word(now.verdict)}.")
    elif now.verdict != NO_VERDICT:
        sentences.append(f"The verdict is still {_word(now.verdict)}.")
    if "way" not in changed:
        return [*sentences, *(words for aspect, words in _CHANGES.items() if aspect in changed)]
    # With the way, every other aspect changes too.
    lengths = f"{now.length_m / 1000:,.3f} km long, and was {before.length_m / 1000:,.3f} km"
    return [*sentences, f"The route's points or sections have changed: it is {lengths}."]


def _changed(before: Fingerprint, now: Fingerprint | None, changed: list[str], words: str) -> Problem:
    is_check = before.verdict != NO_VERDICT
    return Problem(
        409,
        "answer-changed",
        f"The register's answer is no longer the one that you looked at. {words} Look at it again first.",
        changed=changed,
        previous_verdict=before.verdict if is_check else None,
        verdict=(now.verdict if is_check else None) if now else "no_route",
    )


def _word(verdict: str) -> str:
    return verdict.replace("_", " ")
