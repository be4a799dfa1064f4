"""Writes what a document's upload or withdrawal does to the findings."""

from uuid import UUID

from rinf_chassis.db.notifications import DOCUMENT_CHECKED
from rinf_chassis.kafka import Delivery
from rinf_contracts.events import FindingsRechecked
from rinf_query.consumers.rechecks import rechecked_rows
from rinf_query.tables.submissions import standing_findings


async def project_recheck(delivery: Delivery, rechecked: FindingsRechecked) -> None:
    rows = await rechecked_rows(delivery, rechecked)
    async with delivery.transaction() as connection:
        await standing_findings.replace_rules(connection, rechecked.dataset, rechecked.rules, rows)
        await connection.execute(
            "UPDATE datasets SET rechecks = rechecks + 1 WHERE name = $1", rechecked.dataset
        )


async def confirm_document(delivery: Delivery, id: UUID) -> None:
    """Answer the request that waits in ingest. Its findings came just before on the log."""
    async with delivery.writes() as connection:
        await connection.execute("SELECT pg_notify($1, $2)", DOCUMENT_CHECKED, f"{id}\nchecked")
