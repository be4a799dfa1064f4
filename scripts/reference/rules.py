"""The page of validation rules."""

from importlib import import_module

from rinf_compatibility.harms import UNUSABLE_VALUE_RULES, harm_of, rank
from rinf_contracts.findings import Severity
from rinf_validation.rules.findings import RULES, Rule
from scripts.reference.markdown import page, plain, table

_HEADINGS = ("Rule", "Severity", "Harm", "Blocks an update", "Message")


def rules_page() -> str:
    import_module("rinf_validation.datasets.decision")  # Rules register as their modules load.
    return page(
        "Validation rules",
        "An error rejects a submission. A warning rejects it only with `strict`, or where the rule blocks an "
        "update and a partial update introduces the problem. Words in braces are filled in for each cause. "
        "The rules are in the order of their harm. "
        "[The managers' guide](../managers/index.md#read-the-findings) explains how to read findings.",
        table(_HEADINGS, (_row(rule) for rule in sorted(RULES.values(), key=_rank))),
    )


def _rank(rule: Rule) -> tuple[object, ...]:
    harm = harm_of(rule.id, rule.severity)
    return *rank(rule.id, rule.severity, harm, 0), rule.id not in UNUSABLE_VALUE_RULES, rule.id


def _row(rule: Rule) -> tuple[str, ...]:
    blocks = rule.blocks_updates or rule.severity is Severity.ERROR
    return (
        f"`{rule.id}`",
        rule.severity,
        "breaking if a check rests on the value, else wrong"
        if rule.id in UNUSABLE_VALUE_RULES
        else harm_of(rule.id, rule.severity),
        "yes" if blocks else "no",
        plain(rule.message),
    )
