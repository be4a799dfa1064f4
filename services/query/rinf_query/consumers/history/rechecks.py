"""Records the findings that were renewed without a new version. Those that stay the same keep their rows."""

from rinf_chassis.kafka import Delivery
from rinf_contracts.events import FindingsRechecked
from rinf_query.consumers.rechecks import rechecked_rows
from rinf_query.tables.submissions.standing_findings import HISTORY_COLUMNS

_STANDING = "dataset = $1 AND rule = ANY($2) AND known_until IS NULL"


async def record_recheck(delivery: Delivery, rechecked: FindingsRechecked) -> None:
    rows, time = await rechecked_rows(delivery, rechecked), delivery.event.time
    chosen = rechecked.dataset, rechecked.rules
    async with delivery.transaction() as connection:
        stored = await connection.fetch(
            f"SELECT identity, rule, groups FROM standing_findings WHERE {_STANDING}", *chosen
        )
        old, new = set(map(tuple, stored)), {(row.identity, row.rule, row.groups): row for row in rows}
        if gone := old - new.keys():
            await connection.execute(
                f"""
                UPDATE standing_findings SET known_until = $3
                WHERE {_STANDING}
                    AND (identity, rule, groups) IN (SELECT * FROM unnest($4::text[], $5::text[], $6::bytea[]))
                """,
                *(*chosen, time, *zip(*gone, strict=True)),
            )
        await connection.copy_records_to_table(
            "standing_findings",
            records=[(*row[: len(HISTORY_COLUMNS)], time) for key, row in new.items() if key not in old],
            columns=(*HISTORY_COLUMNS, "known_from"),
        )
