import pytest

from tests.harness.accounts import sql
from tests.integration.services.gateway.access.objects import Objects


@pytest.fixture(scope="module")
def objects(register):
    return Objects(register)


@pytest.fixture
def unthrottled(register):
    """All tests come from one address, so the attempts of these must not count against the others."""
    yield
    sql(register, "DELETE FROM ingest.attempts")
