from rinf_gateway.path_owners import is_for_a_service


def test_the_standard_interfaces_are_left_to_the_services():
    assert all(map(is_for_a_service, ["/sparql", "/ogc", "/ogc/collections"]))
