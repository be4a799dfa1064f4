"""Tells a sender that their dataset waits behind an event that keeps failing."""

from contextlib import suppress

import asyncpg

from rinf_chassis.db.database import Database
from rinf_query.tables.submissions.status import HeldUp

_HOLDUP = """
    SELECT report FROM log_current_holdups WHERE key = $1
    UNION ALL SELECT report FROM validation.held_up_events WHERE dataset = $1
    LIMIT 1
"""
_SAFE = "Nothing is lost, and there is no need to send it again."
_TRANSIENT = (
    "{dataset} is held up because one of the register's servers is unavailable or out of space. {safe} "
    "It goes on as soon as that is over."
)
_LASTING = (
    "{dataset} is held up by an error in the register, which its operator has to fix. {safe} "
    "Tell the operator if it lasts."
)


async def fetch_holdup(database: Database, dataset: str) -> HeldUp | None:
    # The validation service may not have started yet, or not have been upgraded.
    with suppress(asyncpg.UndefinedTableError, asyncpg.InsufficientPrivilegeError):
        if report := await database.pool.fetchval(_HOLDUP, dataset):
            detail = (_TRANSIENT if report["transient"] else _LASTING).format(dataset=dataset, safe=_SAFE)
            return HeldUp.model_validate(report | {"detail": detail})
    return None
