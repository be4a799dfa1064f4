import pytest

from tests.harness.accounts import account
from tests.integration.services.ingest.accounts.passwords import PASSWORD, redeem, reset_code


@pytest.fixture
def member(register):
    """An undertaking's user, who has the password in `passwords.py`."""
    made = account(register, "railway_undertaking")
    assert redeem(register, reset_code(register, made), PASSWORD).status_code == 204
    return made
