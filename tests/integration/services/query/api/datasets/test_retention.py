from datetime import UTC, datetime, timedelta

from rinf_chassis.db.database import Database
from rinf_chassis.settings import Settings
from rinf_query.consumers.history.retention import expire, purge
from rinf_query.tables.schemas import HISTORY
from tests.harness.networks import xml_content


async def test_superseded_data_goes_after_the_period_and_current_data_never(register, story):
    path = f"/datasets/{story.name}"
    register.anonymous.get(f"{path}/versions").raise_for_status()

    def export(**query):
        return register.anonymous.get(f"{path}/export", params=query)

    settings = Settings(kafka_bootstrap="unused", database_url=register.database_url)
    async with Database(settings, HISTORY) as database:
        # Into the past, so that the clock below leaves the datasets of other tests alone.
        for table in ("versions", "elements", "standing_findings"):
            await database.pool.execute(
                f"""UPDATE {table} SET known_from = known_from - interval '4000 days',
                known_until = known_until - interval '4000 days' WHERE dataset = $1""",
                story.name,
            )
        times = [datetime.fromisoformat(time) - timedelta(days=4000) for time in story.times]

        async def run_at(now, years=2):
            await expire(database, now, years)
            await purge(database, now)

        await run_at(times[1] + timedelta(days=729))
        await run_at(times[1] + timedelta(days=732), years=3)
        assert xml_content(export(known_at=times[0].isoformat()).content) == xml_content(story.files[0])

        await run_at(times[2] + timedelta(days=732))
        left = "SELECT count(*) FROM elements WHERE dataset = $1 AND until_version IS NOT NULL"
        assert await database.pool.fetchval(left, story.name) == 0
        changes = register.anonymous.get(f"{path}/changes")
        for gone in (export(version=2), export(known_at=times[0].isoformat()), changes):
            assert (gone.status_code, "purged" in gone.json()["detail"]) == (410, True)
        assert xml_content(export(known_at=datetime.now(UTC).isoformat()).content) == xml_content(
            story.files[2]
        )
        timeline = register.anonymous.get(f"/operational-points/{story.a}/timeline").json()
        assert (timeline["total"], datetime.fromisoformat(timeline["purged_until"])) == (0, times[2])
