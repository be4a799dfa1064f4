from importlib import import_module
from pkgutil import walk_packages

import rinf_validation
from rinf_compatibility.harms import HARM_OF_WARNING, Harm, harm_of, ranked
from rinf_compatibility.rows import load_toml
from rinf_contracts.findings import FindingGroup, Occurrence, Severity
from rinf_query.api.datasets.quality.report import rule_counts
from rinf_query.tables.submissions.findings import encode_group, findings_table
from rinf_query.tables.submissions.status import FindingSummary
from rinf_validation.rules.findings import RULES

SPEED, DECLARATION = "1.1.1.1.2.5", "1.1.1.1.1.1"


def group(rule: str, count: int = 1, parameter: str | None = None, severity: str = "warning") -> FindingGroup:
    return FindingGroup(
        rule, Severity(severity), f"{rule} {parameter}", count, [Occurrence("A", parameter)] * count
    )


def test_every_warning_has_one_harm_in_harms_toml() -> None:
    for module in walk_packages(rinf_validation.__path__, "rinf_validation."):
        import_module(module.name)
    warnings = {rule.id for rule in RULES.values() if rule.severity is Severity.WARNING}

    assert warnings == set(HARM_OF_WARNING)
    assert sum(map(len, load_toml("harms").values())) == len(warnings)


def test_errors_come_first_then_what_breaks_is_wrong_is_overdue_and_is_harmless() -> None:
    in_order = [
        group("value-too-long", severity="error"),
        group("line-gap", 2),
        group("point-unconnected", 30),
        group("value-format", 40, SPEED),
        group("value-format", 60, DECLARATION),
        group("kilometre-mismatch", 50),
        group("document-missing", 70),
        group("parameter-retired", 80),
    ]

    assert ranked(reversed(in_order)) == in_order
    rows = list(findings_table(reversed(in_order)).rows)
    assert [(row[1], row[-1]) for row in (rows[1], rows[-1])] == [
        ("line-gap", "breaking"),
        ("parameter-retired", "harmless"),
    ]
    assert [(each.rule, each.harm, each.count) for each in rule_counts(reversed(in_order))][2:5] == [
        ("point-unconnected", "breaking", 30),
        ("value-format", "breaking", 100),
        ("kilometre-mismatch", "wrong", 50),
    ]


def test_a_summary_that_was_stored_without_a_harm_has_one_when_it_is_read() -> None:
    stored, _ = encode_group(group("value-not-in-code-list", parameter=SPEED))

    assert b"harm" not in stored
    assert FindingSummary.model_validate_json(stored).model_dump()["harm"] == "breaking"


def test_a_rule_that_this_release_does_not_know_is_not_taken_for_harmless() -> None:
    assert harm_of("of-a-later-release", Severity.WARNING) is Harm.WRONG
