from dataclasses import replace
from datetime import UTC, datetime
from uuid import uuid4

import msgspec
import pytest

from rinf_chassis.db.database import Database
from rinf_chassis.settings import Settings
from rinf_contracts.network import Entry, Kind, Part
from rinf_contracts.records import NO_PARTS, ElementChange, encode_parts
from rinf_query.tables.elements.rows import ElementRow, element_rows
from rinf_query.tables.schemas import HISTORY, PROJECTION
from rinf_query.tables.topology.backfill import backfill_topology

KNOWN = {"until_version": 4, "known_from": datetime(2026, 1, 1, tzinfo=UTC)}


@pytest.mark.parametrize(
    ("schema", "known"), [(PROJECTION, {}), (HISTORY, KNOWN)], ids=["projection", "history"]
)
async def test_signals_stored_before_the_index_existed_are_indexed_once(register, tmp_path, schema, known):
    for file in schema.migrations.iterdir():
        if file.name < next(
            each.name for each in schema.migrations.iterdir() if each.name.endswith("_topology.sql")
        ):
            (tmp_path / file.name).write_text(file.read_text())
    schema = replace(schema, name=f"backfill_{uuid4().hex}")
    settings = Settings(kafka_bootstrap="unused", database_url=register.database_url)
    signal = Part(Kind.POINT_SIGNAL, entries=[Entry(tag="SIG_Name", value="N1")])
    point = Part(Kind.OPERATIONAL_POINT, parts=[Part(Kind.POINT_TRACK, parts=[signal])])
    change = ElementChange(
        point.kind, ("A",), "added", msgspec.Raw(NO_PARTS), msgspec.Raw(encode_parts([point]))
    )
    async with (
        Database(settings, replace(schema, migrations=tmp_path)) as old,
        old.pool.acquire() as connection,
    ):
        rows = [(*row, *known.values()) for row in element_rows("XS", 1, change, [point])]
        await connection.copy_records_to_table(
            "elements", records=rows, columns=(*ElementRow._fields, *known)
        )

    async with Database(settings, schema, by_key=True) as database:
        for _ in range(2):
            await backfill_topology(database, list(known))
        [row] = await database.pool.fetch("SELECT * FROM topology")
        await database.pool.execute(f"DROP SCHEMA {schema.name} CASCADE")

    assert dict(row).items() >= {"kind": "point_signal", "name": "n1", "position": 2, **known}.items()
