"""Counts a dataset's standing findings by rule."""

from functools import partial

from fastapi import Request

from rinf_chassis.admission import admit
from rinf_chassis.db.database import Database
from rinf_compatibility.harms import UNUSABLE_VALUE_RULES
from rinf_contracts.findings import FindingGroup, Severity
from rinf_query.api.datasets.quality.report import RuleCount, rule_counts
from rinf_query.api.workloads import EXPORTS
from rinf_query.tables.moments import Moment
from rinf_query.tables.submissions.standing_findings import regroup_findings

SECONDS_PER_LISTED_FINDING = 2e-6


async def count_by_rule(request: Request, database: Database, name: str, moment: Moment) -> list[RuleCount]:
    """Only the findings whose harm depends on their parameter are decoded."""
    rows = await database.pool.fetch(
        f"""
        SELECT rule, severity, sum(occurrences) AS count, array_agg(groups) FILTER (WHERE rule = ANY($2)) AS stored
        FROM {moment.standing_findings} WHERE dataset = $1 GROUP BY rule, severity
        """,
        name,
        UNUSABLE_VALUE_RULES,
    )
    plain = [
        FindingGroup(r["rule"], Severity(r["severity"]), "", r["count"], []) for r in rows if not r["stored"]
    ]
    stored = [body for row in rows for body in row["stored"] or ()]
    if not stored:
        return rule_counts(plain)
    cost = sum(row["count"] for row in rows if row["stored"]) * SECONDS_PER_LISTED_FINDING
    async with admit(request, EXPORTS, cost) as slot:
        return await slot.run(partial(_count, plain, stored))


def _count(plain: list[FindingGroup], stored: list[bytes]) -> list[RuleCount]:
    return rule_counts([*plain, *regroup_findings(stored)])
