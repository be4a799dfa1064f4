from rinf_cli.services import SERVICES
from rinf_gateway.upstreams import GATEWAY, UPSTREAMS


def test_the_gateway_knows_every_other_service():
    assert [*UPSTREAMS, GATEWAY] == list(SERVICES)
