from types import SimpleNamespace
from uuid import uuid4

import pytest
from pydantic import ValidationError

from rinf_notify.channels.auth_header import AuthHeader
from rinf_notify.delivery.webhook import _headers

OWN = _headers(SimpleNamespace(alerts=[SimpleNamespace(id=uuid4())], secrets=[], auth_header={}), b"")
FOR_ONE_HOP = [
    "Connection",
    "Keep-Alive",
    "Proxy-Authorization",
    "TE",
    "Trailer",
    "Transfer-Encoding",
    "Upgrade",
]


@pytest.mark.parametrize(
    "name", ["Authorization", "X-Api-Key", "api_key", "Ocp-Apim-Subscription-Key", "Token"]
)
def test_a_receivers_usual_header_is_accepted_and_its_value_is_not_printed(name):
    header = AuthHeader(name=name, value='Digest user="rinf", key=s3cret/+==')
    assert header.name == name and "s3cret" not in repr(header)


@pytest.mark.parametrize("name", [*OWN, *FOR_ONE_HOP, "traceparent", "HOST", "Content-Length", "Webhook_Id"])
def test_a_header_of_the_register_or_the_connection_is_refused(name):
    with pytest.raises(ValidationError, match="sets this header"):
        AuthHeader(name=name, value="x")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *((name, "x") for name in ("", "Authorization: s3cret", "Key\n", "Clé", ":path")),
        *(
            ("Key", value)
            for value in ("", " ", "s3cret\n", "s3cret\r\nHost: b", "s3cret\0", "s3cret\x85", "s3creté")
        ),
        pytest.param("Key", "s3cret" * 700, id="too long"),
    ],
)
def test_what_is_not_one_header_line_is_refused_without_being_repeated(name, value):
    with pytest.raises(ValidationError) as refusal:
        AuthHeader(name=name, value=value)
    assert "s3cret" not in str(refusal.value)
