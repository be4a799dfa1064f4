"""The guard on webhook destinations. Nothing here connects, or looks a name up."""

from ipaddress import ip_network

import pytest

from rinf_notify.channels import Channels
from rinf_notify.channels.destinations import RefusedDestinationError, check_url, is_permitted
from rinf_notify.settings import NotifySettings

NOT_PUBLIC = [
    "127.0.0.1",
    "0.0.0.0",
    "10.1.2.3",
    "172.16.0.1",
    "192.168.1.1",
    "169.254.1.1",
    "100.64.0.1",
    "192.0.0.8",
    "198.18.0.1",
    "224.0.0.1",
    "255.255.255.255",
    "::",
    "::1",
    "fe80::1",
    "fe80::1%eth0",
    "fc00::1",
    "fec0::1",
    "ff0e::1",
    "::ffff:127.0.0.1",
    "::ffff:a00:1",
    "::10.0.0.1",
    "64:ff9b::a00:1",
    "64:ff9b:1::1",
    "2002:7f00:1::",
    "2001::1",
    "2130706433",
    "0x7f.1",
    "0177.0.0.1",
    "127.1",
]


@pytest.mark.parametrize("address", NOT_PUBLIC)
def test_an_address_that_is_not_public_is_refused(address):
    assert not is_permitted(address, [])
    with pytest.raises(RefusedDestinationError):
        check_url(f"http://[{address}]/" if ":" in address else f"http://{address}/", [])


@pytest.mark.parametrize(
    "address", ["93.184.216.34", "2a00:1450::1", "::ffff:93.184.216.34", "64:ff9b::5db8:d822"]
)
def test_a_public_address_is_permitted(address):
    assert is_permitted(address, [])


def test_the_operator_allows_a_network_and_no_other():
    allowed = [ip_network("10.1.0.0/16")]
    assert is_permitted("10.1.2.3", allowed)
    assert is_permitted("::ffff:10.1.2.3", allowed)
    assert not is_permitted("10.2.0.1", allowed)


@pytest.mark.parametrize(
    "url",
    [
        "http://LOCALHOST./",
        "http://a.localhost",
        "http://１２７.0.0.1",
        "ftp://example.org",
        "http://",
        "http://[",
        "http://a..b",
        "http://example.org:99999",
        "https://me:secret@example.org",
    ],
)
def test_an_unfit_url_is_refused(url):
    with pytest.raises(RefusedDestinationError):
        check_url(url, [])


def test_a_name_is_left_for_the_look_up():
    assert check_url("https://Example.org/hook", []) == "example.org"


def test_channels_may_be_given_as_a_list():
    listed = Channels.model_validate([{"type": "webhook", "url": "https://example.org"}])
    assert listed == Channels.model_validate({"webhook": {"url": "https://example.org"}})


def test_by_default_retries_go_on_for_more_than_a_day():
    assert sum(NotifySettings.model_fields["delivery_retry_seconds"].default) > 86_400
