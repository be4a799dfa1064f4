import pytest
from pydantic import ValidationError

from rinf_chassis.settings import Settings


def test_sasl_without_credentials_is_refused_without_showing_a_secret() -> None:
    with pytest.raises(ValidationError, match="RINF_KAFKA_SASL_USERNAME") as refusal:
        Settings(
            kafka_bootstrap="127.0.0.1:9092",
            database_url="postgresql://rinf:hush@127.0.0.1",
            kafka_security_protocol="SASL_SSL",
        )
    assert "hush" not in str(refusal.value)
