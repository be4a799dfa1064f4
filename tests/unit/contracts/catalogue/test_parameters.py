from collections import Counter

import pytest

from rinf_contracts.catalogue import ValueType, load_catalogue
from rinf_contracts.network import Entry, Kind

CATALOGUE = load_catalogue()


def test_the_catalogue_has_the_numbers_in_force_and_the_retired_ones():
    assert Counter(parameter.retired for parameter in CATALOGUE.parameters) == {False: 345, True: 35}
    assert len({parameter.number for parameter in CATALOGUE.parameters}) == 380


def test_no_two_parameters_of_one_kind_of_part_share_an_id():
    ids = Counter(
        (kind, name.casefold())
        for parameter in CATALOGUE.parameters
        for kind in (parameter.element, *parameter.also_on)
        for name in parameter.xml_ids
    )
    assert [key for key, uses in ids.items() if uses > 1] == []


def test_every_coded_parameter_has_its_code_list():
    coded = [p for p in CATALOGUE.parameters if p.code_list or p.type is ValueType.CODE]
    assert [parameter.number for parameter in coded if CATALOGUE.codes(parameter) is None] == []


@pytest.mark.parametrize(
    ("kind", "name", "number"),
    [
        (Kind.SECTION_TRACK, "CPE_SystemCompatiblity", "1.1.1.3.2.9"),
        (Kind.SECTION_TRACK, "ILR_MBDOCREF ", "1.1.1.1.6.5"),
        (Kind.POINT_TRACK, "ILL_InteropGauge", "1.2.1.0.3.1"),
        (Kind.SIDING, "IPP_Length", "1.2.2.0.2.1"),
        (Kind.SIDING, "RUL_LocalRulesOrRestrictions", "1.2.3.1"),
    ],
)
def test_an_id_in_use_resolves_by_the_part_that_it_stands_in(kind, name, number):
    assert CATALOGUE.of_entry(kind, Entry(id=name)) is CATALOGUE[number]
