"""Restrictions come back from the log alone."""

import pytest

from tests.harness.accounts import sql
from tests.harness.builders.restricted_line import TERMS, RestrictedLine, decided
from tests.harness.commands import rebuild
from tests.harness.register import Register
from tests.harness.waiting import wait_until


@pytest.mark.long
def test_a_rebuild_restores_every_revision_and_validation_goes_on_from_the_last(servers, tmp_path):
    with Register(servers, tmp_path) as register:
        railway = RestrictedLine(register)
        client, one = railway.client, f"{railway.path}/R1"
        decided(client, client.post(railway.path, json=TERMS))
        decided(client, client.patch(one, json={"speed_kmh": 25}))
        revisions = client.get(f"{one}/revisions").json()
        for schema in ("projection", "validation"):
            sql(register, f"DELETE FROM {schema}.speed_restrictions")
            rebuild(register, schema)
        wait_until(lambda: client.get(f"{one}/revisions").json() == revisions)
        assert railway.route()["running_minutes"] == 27
        assert decided(client, client.delete(one))["restriction"]["revision"] == 3
