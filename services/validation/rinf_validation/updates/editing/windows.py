"""Works out the days on which a change holds, from its own dates and those of its update."""

from datetime import date

from rinf_contracts.updates import Effective
from rinf_contracts.values import Period
from rinf_validation.formats.updates.source import ChangeStep
from rinf_validation.rules.update import InvalidChangeError


def window_of(effective: Effective) -> Period:
    return Period(effective.effective_from or date.min, effective.effective_until or date.max)


def window_of_step(step: ChangeStep, terms: Effective) -> Period:
    """Return the days that the change's period shares with the update's. Raises `UpdateError` if there is none.

    An author who gave a change both dates, or in JSON its first day, has said when, so those hold alone. The dates of
    a template's row only say which description it came from.
    """
    change = step.change
    if change.effective_from and (change.effective_until or step.from_json) and not step.from_template:
        return window_of(change)
    return shared_days(window_of(change), window_of(terms))


def shared_days(own: Period, window: Period) -> Period:
    """Return the days of `own` within the window. Raises `UpdateError` if the window leaves none."""
    shared = own.within(window)
    if shared.is_empty and not own.is_empty:
        raise InvalidChangeError(
            f"The change holds {_in_words(own)}, but the update is effective {_in_words(window)}, so it would "
            "apply on no day. Change either period, or send the change in an update of its own."
        )
    return shared


def _in_words(days: Period) -> str:
    bounds = (("from", days.first), ("until", days.last))
    return " ".join(f"{word} {day}" for word, day in bounds if date.min < day < date.max)
