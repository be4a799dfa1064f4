from contextlib import AsyncExitStack
from datetime import UTC, datetime

from rinf_chassis.db.database import Database
from rinf_chassis.settings import Settings
from rinf_query.api.reports.api import get_network_statement
from rinf_query.api.reports.pdf.render_pool import RenderPool
from rinf_query.tables.moments import MomentQuery
from rinf_query.tables.schemas import PROJECTION
from tests.harness import networks as n
from tests.harness.submitting import new_name, publish


async def test_a_statement_that_a_publication_overtakes_is_not_served_for_the_older_version(
    register, monkeypatch
):
    name = new_name()
    publish(register.admin, name, n.dataset(n.point(name, "Old name")))
    between = datetime.now(UTC)
    async with AsyncExitStack() as stack:
        settings = Settings(kafka_bootstrap="unused", database_url=register.database_url)
        database, pool = await stack.enter_async_context(Database(settings, PROJECTION)), RenderPool(stack)
        get = pool.statement_cache.get

        def publish_and_get(*arguments):
            monkeypatch.undo()
            publish(register.admin, name, n.dataset(n.point(name, "New name")))
            return get(*arguments)

        monkeypatch.setattr(pool.statement_cache, "get", publish_and_get)
        overtaken = await get_network_statement(name, database, pool, MomentQuery())
        older = await get_network_statement(name, database, pool, MomentQuery(known_at=between))

    assert f"{name}-2.pdf" in overtaken.headers["content-disposition"]
    assert f"{name}-1.pdf" in older.headers["content-disposition"]
