import pytest
from msgspec.structs import replace

from tests.harness.builders.compatibility import row, section
from tests.harness.builders.eratv import authorisation, characteristic, imported

LENGTH = characteristic("4.8.1", "20")


def limits_of(vehicle):
    return [each.model_dump(exclude_none=True) for each in vehicle.coded_restrictions or ()]


def texts_of(vehicle):
    return [(each.countries, each.row, each.text) for each in vehicle.non_coded_restrictions or ()]


@pytest.mark.parametrize(
    ("line", "field", "value"),
    [
        ("1.1 Minimum curve radius in meters: 160", "min_curve_radius_m", 160),
        (
            "1.1 Minimum curve radius in meters: 80 m in workshop / 125 m in service",
            "min_curve_radius_m",
            125,
        ),
        ("1.3 Speed restrictions in Km/h: 120 empty, 90 laden", "max_speed_kmh", 90),
        ("1.4 Use in multiple operation (maximum number of trainsets): 3", "max_coupled_units", 3),
        ("2.1 Kinematic gauge (coding WAG TSI): GB/GI2", "gauges", ("GI2", "GB")),
        ("2.2 Wheelset gauge: 2.2.2 Variable gauge 1435/1668", "track_gauges", ("1435", "1668")),
        ("2.3 No CCS on board: True", "class_b_protection", ()),
        ("2.4 ERTMS A on board: False", "etcs", False),
        ("2.4 ERTMS on board: 2.4.1 ETCS", "etcs", True),
        ("2.5 B-System on board: 13, 19", "class_b_protection", ("LS", "SHP")),
        ("2.5.1 Class B signalling system: 2.5.156 PZB 90", "class_b_protection", ("PZB 90",)),
        ("1.1 175 m", "min_curve_radius_m", 175),
        ("1.1 175 m minimum radius", "min_curve_radius_m", 175),
        ("1.1.175", "min_curve_radius_m", 175),
        ("1.1: 175", "min_curve_radius_m", 175),
        ("(1.1) Kleinster Bogenhalbmesser 175 Meter", "min_curve_radius_m", 175),
        ("1.1 Raggio minimo di curvatura in metri : 175", "min_curve_radius_m", 175),
        ("1.1 Minimum curve radius: 1.1.175", "min_curve_radius_m", 175),
        ("1.3.70", "max_speed_kmh", 70),
        ("1.3 Snelheidsbeperking - 70 km/u", "max_speed_kmh", 70),
        ("1.4 Mehrfachtraktion: 1", "max_coupled_units", 1),
        ("2.1 GB", "gauges", ("GB",)),
        ("2.2.7 Gauge 1600", "track_gauges", ("1600",)),
        ("2.2 Spurweite 1520 mm", "track_gauges", ("1520",)),
        ("2.3 No CCS on board", "etcs", False),
        ("2.5.156 PZB 90", "class_b_protection", ("PZB 90",)),
        ("3.1 Zone climatique : T3", "temperature_ranges", ("T3 (-25 to +45)",)),
        ("3.1 Climatic zone: 3.1.3 T3", "temperature_ranges", ("T3 (-25 to +45)",)),
    ],
)
def test_a_coded_restriction_is_read_for_the_state_that_set_it(line, field, value):
    found = imported(authorisation("Austria"), authorisation("Slovak Republic", line), LENGTH)
    (limits,) = limits_of(found.vehicle)
    assert (limits["countries"], limits[field]) == (("SK",), value)
    assert [remark.values for remark in found.import_report.interpreted] == [[line]]
    assert not (found.import_report.unmapped or texts_of(found.vehicle))


@pytest.mark.parametrize(
    ("line", "row"),
    [
        ("1.1 Minimum curve radius in meters: 150 unless EN 15273 is met", 13),
        ("1.1 Minimum curve radius in meters: 1.500", 13),
        ("1.1 See the annex", 13),
        ("1.1 Speed in km/h: 150", 13),
        ("1.1 Vertical curve radius: 500", 13),
        ("1.1 Rayon 150 m sauf en atelier", 13),
        ("1.1.150 Radius: 200", 13),
        ("1.1 Radius " + "in all cases " * 30 + "150", 13),
        ("1.3 Speed in mph: 60", 9),
        ("1.3 Speed: 60 at 2.5 % of gradient", 9),
        ("2.2.4", 10),
        ("2.2 nicht 1435", 10),
        ("2.2 Gauge as agreed", 10),
        ("2.3 CCS on board: True", 44),
        ("2.4.2 GSM-R voice: False", 35),
        ("3.1 Nur im Sommer", 19),
        ("1.2 Track circuit restrictions: True", 5),
        ("1.2 Track circuit restrictions", 5),
        ("1.3 Speed restrictions in Km/h: 60 on bridges", 9),
        ("2.1 Kinematic gauge: G1 (except the steps)", 2),
        ("2.2 Wheelset gauge: 1450", 10),
        ("2.5 B-System on board: 13, 99", 44),
        ("2.7 Noise category: 2.7.7 Cannot be used in quieter routes", 9),
        ("4.1 Time based: two years", 9),
        ("7 Only by day", 9),
    ],
)
def test_a_coded_restriction_that_is_not_understood_is_kept_as_text_in_its_row(line, row):
    found = imported(authorisation("Poland", line), LENGTH)
    assert (limits_of(found.vehicle), texts_of(found.vehicle)) == ([], [(("PL",), row, line)])
    assert [remark.values for remark in found.import_report.unmapped] == [[line]]


@pytest.mark.parametrize("between", ["; ", ", ", " ", " and ", " / "])
def test_each_of_several_codes_in_one_value_is_read(between):
    entries = ["1.1 Radius: 140", "1.3.70", "2.2 Wheelset gauge: 2.2.4 Gauge 1435", "3.1 Mild weather"]
    vehicle = imported(authorisation("Poland", between.join(entries)), LENGTH).vehicle
    assert limits_of(vehicle) == [
        {"countries": ("PL",), "min_curve_radius_m": 140, "max_speed_kmh": 70, "track_gauges": ("1435",)}
    ]
    assert texts_of(vehicle) == [(("PL",), 19, "3.1 Mild weather")]


@pytest.mark.parametrize("others", [[], [authorisation("Spain")]])
def test_a_limit_for_a_state_that_is_not_read_is_open_and_the_area_is_not_misstated(others):
    vehicle = imported(authorisation("Bohemia", "1.1.200"), *others, characteristic("4.8.4", "80")).vehicle
    line = replace(section("ILL_MinRadHorzCurve=150"), country="CZ")
    (curve,), (running,) = (row(number, vehicle, line).stretches for number in (13, 9))
    assert curve.outcome == running.outcome == "unknown"
    assert "For Bohemia: 1.1.200" in curve.reason and "Bohemia" in running.reason
    assert "outside" not in str(running) and "area_of_use: none" not in running.vehicle_value


def test_a_limit_is_still_applied_in_the_states_that_are_read():
    vehicle = imported(authorisation("", "1.1.200", area="Polska, Bohemia"), LENGTH).vehicle
    assert limits_of(vehicle) == [{"countries": ("PL",), "min_curve_radius_m": 200}]
    assert (None, 13, "For Bohemia: 1.1.200") in texts_of(vehicle)


def test_headings_and_what_restricts_no_route_open_nothing():
    unused = [
        "2.7 Noise category: 2.7.2 Can be used in all quieter routes",
        "5.1 Recording device: 5.1.03 TELOC",
    ]
    silent = ["1 Technical Restrictions", "2.5 B System on board", "1.2 Track circuit restrictions: False"]
    found = imported(authorisation("Poland", *silent, *unused, texts=["1435mm", "None"]), LENGTH)
    assert not (limits_of(found.vehicle) or texts_of(found.vehicle) or found.import_report.unmapped)
    assert [remark.values for remark in found.import_report.unused] == [unused]


@pytest.mark.parametrize(
    ("title", "area", "countries", "is_open"),
    [
        ("Czech Republic", "", ("CZ",), False),
        ("European Union", "EL(Greece), UK(United Kingdom)", ("GR", "GB"), False),
        ("European Union", "DE(Germany), AT(Austria, as far as Salzburg)", ("DE",), True),
        ("Österreich", "", ("AT",), False),
        ("OSTERREICH", "", ("AT",), False),
        ("Pays-Bas", "", ("NL",), False),
        ("the Kingdom of the Netherlands", "", ("NL",), False),
        ("België / Belgique", "", ("BE",), False),
        ("", "Rzeczpospolita Polska; DE(Deutschland), Ελλάδα", ("PL", "DE", "GR"), False),
        ("Germany (Bavaria)", "", None, True),
        ("Atlantis", "", None, True),
        ("", "", None, False),
    ],
)
def test_the_area_of_use_holds_only_whole_countries(title, area, countries, is_open):
    vehicle = imported(authorisation(title, area=area), LENGTH).vehicle
    assert (vehicle.area_of_use, bool(texts_of(vehicle))) == (countries, is_open)


def test_an_authorisation_for_the_union_covers_its_states_and_restricts_everywhere():
    given = authorisation("European Union", "1.3 Speed restrictions: 80", area="EU(European Union)")
    vehicle = imported(given, LENGTH).vehicle
    assert len(vehicle.area_of_use) == 27 and "NO" not in vehicle.area_of_use
    assert limits_of(vehicle) == [{"max_speed_kmh": 80}]


@pytest.mark.parametrize(
    ("flaw", "quoted"),
    [
        ({"status": "Suspended"}, "Suspended"),
        ({"status": "Revoked"}, "Revoked"),
        ({"until": "31-12-2019"}, "2019-12-31"),
    ],
)
def test_an_authorisation_that_is_not_in_force_counts_only_if_another_replaces_it(flaw, quoted):
    vehicle = imported(authorisation("Spain"), authorisation("France", **flaw), LENGTH).vehicle
    ((countries, row, text),) = texts_of(vehicle)
    assert (vehicle.area_of_use, countries, row) == (("ES",), ("FR",), 9) and quoted in text
    renewed = imported(authorisation("France", **flaw), authorisation("France"), LENGTH).vehicle
    assert (renewed.area_of_use, texts_of(renewed)) == (("FR",), [])


def test_an_end_to_come_is_left_to_a_person():
    vehicle = imported(authorisation("France", until="2999-01-01"), LENGTH).vehicle
    assert (vehicle.area_of_use, texts_of(vehicle)) == (
        ("FR",),
        [(("FR",), 9, "Valid only until 2999-01-01")],
    )


def test_texts_are_told_from_configurations_and_a_list_keeps_to_the_country_of_its_heading():
    texts = [
        "1435mm / DC 3kV / SHP", "For operation in Poland only:", "- Not in tunnels", "No ferries",
        "1435mm / DC 3kV / LS", 'Refer to conditions in "1435mm / DC 3kV / SHP"',
        "1435mm / DC 3kV / LS / CZ", "One pantograph at most",
    ]  # fmt: skip
    given = authorisation("European Union", area="CZ(Czechia), PL(Poland)", texts=texts)
    assert texts_of(imported(given, LENGTH).vehicle) == [
        (("PL",), 32, "Not in tunnels"),
        (("CZ", "PL"), 9, "No ferries"),
        (("CZ",), 29, "One pantograph at most"),
    ]


def test_no_word_of_many_or_long_texts_is_lost():
    texts = [*(f"Rule {number} holds" for number in range(400)), "very " * 900 + "long"]
    vehicle = imported(authorisation("Italy", texts=texts), LENGTH).vehicle
    kept = " ".join(text for _, _, text in texts_of(vehicle))
    assert all(text in kept for text in texts)


def test_etcs_that_an_authorisation_leaves_out_of_its_list_is_open():
    given = authorisation("Italy", "2.4 ERTMS on board: 2.4.2 GSM-R voice")
    assert [
        row for _, row, _ in texts_of(imported(given, characteristic("4.13.1.1", "Level 2")).vehicle)
    ] == [35]
    assert texts_of(imported(given, characteristic("4.13.1.1", "None")).vehicle) == []
