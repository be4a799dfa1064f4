"""Notes the days that an update was meant for. Its elements show only those on which they are valid so far."""

from rinf_contracts.values import Period
from rinf_validation.formats.updates.source import ChangeStep, ParsedUpdate
from rinf_validation.updates.editing.windows import window_of, window_of_step

_MAX_PERIODS = 100


def effective_periods(update: ParsedUpdate) -> list[Period]:
    """Return the periods of an update that has been applied, or none if it has no effective date.

    Of very many, those in the middle become one, so that the decision stays small.
    """
    # The dates of a template's row are those of the release that it came from, and no choice of its author.
    periods = sorted(
        {
            window_of_step(step, update.terms)
            if isinstance(step, ChangeStep) and not step.from_template
            else window_of(update.terms)
            for step in update.steps
        }
        or {window_of(update.terms)}
    )
    if len(periods) > _MAX_PERIODS:
        half = _MAX_PERIODS // 2
        middle = Period(periods[half].first, max(each.last for each in periods[half:-half]))
        periods[half:-half] = [middle]
    return [] if periods == [Period()] else periods
