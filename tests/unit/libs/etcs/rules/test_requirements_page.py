import re

from rinf_etcs.rules import RULES
from tests.harness.paths import ROOT

PAGE = (ROOT / "docs/managers/etcs-requirements.md").read_text(encoding="utf-8")
LINES = PAGE.partition("\n## Derived values\n")[0].splitlines()
ROWS = [[cell.strip() for cell in row.split("|")[1:-1]] for row in LINES if row.startswith("| ")]
# How many clauses each section of chapter 3 has in the requirements.
CLAUSES = [3, 8, 10, 10, 8, 7, 28, 6, 8, 46, 8, 17, 3, 11, 22, 11, 22, 9, 6]


def statuses(clause):
    return [
        row[2]
        for row in ROWS
        if re.match(r"\d", row[0]) and any(covers(it, clause) for it in row[0].split(", "))
    ]


def covers(entry, clause):
    bounds = [[int(number) for number in bound.split(".")] for bound in entry.split("–")]
    return bounds[0] <= [int(number) for number in clause.split(".")][: len(bounds[0])] <= bounds[-1]


def test_the_page_gives_every_clause_one_status():
    third = [f"3.{section}.{n + 1}" for section, count in enumerate(CLAUSES, 1) for n in range(count)]
    clauses = ["1", "2", *third, *(f"4.1.{n + 1}" for n in range(18)), "5", "6"]
    assert [clause for clause in clauses if len(statuses(clause)) != 1] == []


def test_the_page_calls_the_clause_of_every_rule_checked():
    assert [rule.id for rule in RULES if statuses(rule.clause.split()[0]) != ["Checked"]] == []


def test_the_page_lists_every_rule_with_its_clause_and_severity():
    listed = [row[:3] for row in ROWS if row[0].startswith("`")]
    assert listed == [[f"`{rule.id}`", rule.clause, rule.severity] for rule in RULES]
