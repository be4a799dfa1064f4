from itertools import product

from rinf_contracts.network import Entry, Kind, Part, same_content


def test_parts_say_the_same_in_any_order_but_repeats_count():
    def tracks(*speeds_of_each):
        return [
            Part(Kind.SECTION_TRACK, entries=[Entry(id="IPP_MaxSpeed", value=speed) for speed in speeds])
            for speeds in speeds_of_each
        ]

    speeds = ["1", "12", "21", "112", "122"]
    sections = [*product(speeds), *product(speeds, repeat=2)]
    for first, second in product(sections, repeat=2):
        one, other = ([Part(Kind.SECTION, parts=tracks(*each))] for each in (first, second))
        assert same_content(one, other) == (sorted(map(sorted, first)) == sorted(map(sorted, second)))


def test_parts_of_different_days_do_not_say_the_same():
    assert not same_content([Part(Kind.SECTION)], [Part(Kind.SECTION, valid_from="2027-01-01")])
