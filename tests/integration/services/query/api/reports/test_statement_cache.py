from contextlib import AsyncExitStack
from datetime import UTC, datetime

import httpx

from rinf_chassis.admission import Admission, AdmissionSettings
from rinf_chassis.db.database import Database
from rinf_chassis.service.app import create_service
from rinf_query.api.reports import api as reports
from rinf_query.api.result_cache import ResultCache
from rinf_query.tables.schemas import PROJECTION
from tests.harness import networks as n
from tests.harness.submitting import new_name, publish


async def test_a_statement_that_a_publication_overtakes_is_not_served_for_the_older_version(
    register, monkeypatch
):
    name = new_name()
    publish(register.admin, name, n.dataset(n.point(name, "Old name")))
    between = datetime.now(UTC)
    app = create_service("query", None, reports.router, guarded=False)
    async with AsyncExitStack() as stack:
        settings = AdmissionSettings(kafka_bootstrap="unused", database_url=register.database_url)
        app.state.heavy_database = await stack.enter_async_context(Database(settings, PROJECTION))
        app.state.admission = await stack.enter_async_context(Admission(settings))
        app.state.statements = cache = ResultCache(2)
        get = cache.get

        def publish_and_get(*arguments):
            monkeypatch.undo()
            publish(register.admin, name, n.dataset(n.point(name, "New name")))
            return get(*arguments)

        monkeypatch.setattr(cache, "get", publish_and_get)
        client = await stack.enter_async_context(httpx.AsyncClient(transport=httpx.ASGITransport(app)))
        url = f"http://query/api/v1/datasets/{name}/network-statement"
        overtaken = await client.get(url)
        older = await client.get(url, params={"known_at": between.isoformat()})

    assert f"{name}-2.pdf" in overtaken.headers["content-disposition"]
    assert f"{name}-1.pdf" in older.headers["content-disposition"]
