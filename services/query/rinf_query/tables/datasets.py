"""The error for a dataset that the tables do not hold."""

from rinf_chassis.db.database import Database
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import API
from rinf_query.tables.moments import Moment


def unknown_dataset(name: str, *, status: int = 404, detail: str | None = None) -> Problem:
    return Problem(
        status, "unknown-dataset", detail or f"There is no dataset {name!r}. {API}/datasets lists them."
    )


async def unpublished_dataset(database: Database, name: str, moment: Moment | None = None) -> Problem:
    """Return `unknown_dataset` with the names that are published, or were at the moment."""
    datasets = moment.datasets if moment else "datasets"
    names = await database.pool.fetchval(f"SELECT string_agg(name, ', ' ORDER BY name) FROM {datasets}")
    if moment and moment.known_at:
        detail = f"No dataset {name!r} was published at {moment.known_at.isoformat()}. These were: {names or 'none'}."
    else:
        detail = f"No dataset {name!r} is published. These are: {names or 'none yet'}."
    return unknown_dataset(name, detail=detail)
