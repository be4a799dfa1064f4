"""Stores the names and positions of points and the countries of datasets, which a change alone does not give."""

from collections.abc import Sequence
from datetime import date
from typing import cast

from rinf_chassis.kafka import Writer
from rinf_contracts.network import TOPOLOGY_KINDS
from rinf_contracts.values import Position
from rinf_notify.changes.model import MatchableChange, normalise_id
from rinf_notify.changes.reader import DecisionContent, NamedPoint
from rinf_notify.changes.successions import STORED, follow_successions
from rinf_notify.changes.topology import Fetch, place_on_tracks

_UNKNOWN = NamedPoint(None, None)


async def locate(
    fetch: Fetch,
    dataset: str,
    changes: Sequence[MatchableChange],
    new: DecisionContent,
    day: date | None = None,
) -> str | None:
    """Set each change's title and places, and return the country. `new` holds what is not yet stored.

    `day` is given for changes that were announced earlier, and take effect on it.
    """
    await place_on_tracks(fetch, dataset, changes, new.tracks)
    rows = await fetch(
        """
        SELECT DISTINCT ON (id) id, name, latitude, longitude FROM points WHERE id = ANY($1)
        ORDER BY id, dataset <> $2, dataset
        """,
        list({id for change in changes for id in change.points}),
        dataset,
    )
    old = {id: NamedPoint(name, None if y is None else Position(y, x)) for id, name, y, x in rows}
    both = {**old, **new.points}
    for change in changes:
        if change.kind not in TOPOLOGY_KINDS:
            ends = zip(change.points, change.identity[-2:], strict=True)
            change.title = " to ".join(
                both.get(id, _UNKNOWN).name or given.strip() or "?" for id, given in ends
            )
        if not change.places:
            places = {
                tuple(at for id in identity[-2:] if (at := known.get(normalise_id(id), _UNKNOWN).position))
                for identity in change.concerns
                for known in (old, both)
            }
            change.places = tuple(sorted(places - {()}))
    query = f"SELECT (SELECT country FROM dataset_countries WHERE dataset = $1), {STORED}"
    [(country, stored)] = await fetch(query, dataset)
    follow_successions(changes, stored, new.successions, day)
    return cast("str | None", country)


async def store_places(connection: Writer, dataset: str, content: DecisionContent) -> None:
    await content.tracks.store(connection, dataset)
    if content.country:
        await connection.execute(
            "INSERT INTO dataset_countries VALUES ($1, $2) ON CONFLICT (dataset) DO UPDATE SET country = $2",
            dataset,
            content.country,
        )
    if content.points:
        await connection.executemany(
            """
            INSERT INTO points VALUES ($1, $2, $3, $4, $5)
            ON CONFLICT (id, dataset) DO UPDATE SET name = $3, latitude = $4, longitude = $5
            """,
            [(id, dataset, name, *(at or (None, None))) for id, (name, at) in content.points.items()],
        )
