"""Turns the law's deadlines into days, and decides on which tracks they bind."""

from datetime import date

from rinf_contracts.catalogue.model import Parameter

TEN_CLASSIFICATION = "1.1.1.1.2.1"
OFF_TEN = "40"
TSI_DETECTION = "1.1.1.3.4.1"
DUE_WITH_TSI_DETECTION = ("1.1.1.3.4.2.1", "1.1.1.3.4.2.2", "1.1.1.3.4.2.3")
"""For train detection that does not comply with the TSI, the law sets these no day."""
_AFTER_GUIDE = {"guide+12m": date(2026, 3, 31)}
"""The Agency published the application guide of Article 7 on 31 March 2025."""


def due_from(parameter: Parameter) -> date | None:
    """Return the day of the parameter's first deadline, or None if it has none."""
    days = (_AFTER_GUIDE.get(text) or date.fromisoformat(text) for text in parameter.deadline)
    return min(days, default=None)
