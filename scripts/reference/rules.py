"""The page of validation rules."""

from importlib import import_module

from rinf_contracts.findings import Severity
from rinf_validation.rules.findings import RULES, Rule
from scripts.reference.markdown import page, plain, table

_HEADINGS = ("Rule", "Severity", "Blocks an update", "Message")


def rules_page() -> str:
    import_module("rinf_validation.datasets.decision")  # Rules register as their modules load.
    return page(
        "Validation rules",
        "An error rejects a submission. A warning rejects it only with `strict`, or where the rule blocks an "
        "update and a partial update introduces the problem. Words in braces are filled in for each cause. "
        "[The managers' guide](../managers/index.md#read-the-findings) explains how to read findings.",
        table(_HEADINGS, (_row(rule) for _, rule in sorted(RULES.items()))),
    )


def _row(rule: Rule) -> tuple[str, ...]:
    blocks = rule.blocks_updates or rule.severity is Severity.ERROR
    return (
        f"`{rule.id}`",
        rule.severity,
        "yes" if blocks else "no",
        plain(rule.message),
    )
