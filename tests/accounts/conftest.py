import pytest

from tests.accounts.passwords import PASSWORD, redeem, reset_code
from tests.harness.accounts import account


@pytest.fixture
def member(register):
    """An undertaking's user, who has the password in `passwords.py`."""
    made = account(register, "railway_undertaking")
    assert redeem(register, reset_code(register, made), PASSWORD).status_code == 204
    return made
