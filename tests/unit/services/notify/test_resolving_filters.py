"""What becomes of the names in a filter, given what the register has."""

import pytest

from rinf_chassis.http.problems import Problem
from rinf_notify.matching.filters import Filter
from rinf_notify.subscriptions.register_names import NamedPoint, RegisterNames
from rinf_notify.subscriptions.resolution import FilterResolver

NAMES = RegisterNames(
    countries={"North": "XN", "South": "EL"},
    points={id: {id} for id in ("N1", "N2", "N3", "S1", "B1")},
    named={
        "olse": [NamedPoint("N1", "Olše", "North")],
        "mill": [NamedPoint("N2", "Mill", "North"), NamedPoint("S1", "Mill", "South")],
        "border": [NamedPoint("B1", "Border", "North"), NamedPoint("B1", "Border", "South")],
        "n3": [NamedPoint("S1", "N3", "South")],
    },
    similar={"ols": [NamedPoint("N1", "Olše", "North")]},
    lines={"620-00_A": {"620-00_a"}},
    managers={"54": {"0054"}},
    sections={frozenset({"N1", "N2"}): {"620-00_A"}},
)


def resolve(**given):
    filter = FilterResolver(Filter(**given), NAMES).resolved()
    return filter.stored(), FilterResolver(filter, NAMES).warnings()


def test_names_become_ids_and_an_id_wins_over_a_name():
    assert resolve(points=[" OLSE ", "Border", "n3"]) == ({"points": ["N1", "B1", "n3"]}, [])


def test_case_padding_and_other_spellings_raise_no_warning():
    stored, warnings = resolve(datasets=["south "], countries=["gr"], lines=[" 620-00_A"], managers=[54])
    assert (stored["datasets"], stored["countries"], warnings) == (["South"], ["EL"], [])


def test_an_ambiguous_name_lists_its_points_unless_the_filter_settles_it():
    with pytest.raises(Problem, match=r"N2 \(Mill, in North\), S1 \(Mill, in South\)"):
        resolve(points=["Mill"])
    stored, warnings = resolve(countries=["XN"], sections=[{"start": "mill", "end": "Olše"}])
    assert (stored["sections"], warnings) == ([{"start": "N2", "end": "N1"}], [])


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"datasets": ["Nor"]}, "no dataset 'Nor' yet. Did you mean North?"),
        ({"countries": ["FR"]}, "They state EL, XN."),
        ({"managers": ["North Rail"]}, "go by their codes: 0054."),
        ({"lines": ["620"]}, "Did you mean 620-00_a?"),
        ({"points": ["Ols"]}, "Did you mean N1 (Olše, in North)?"),
        ({"points": ["Olše"], "datasets": ["South"]}, "outside the filter's datasets"),
        ({"sections": [{"start": "N1", "end": "N9"}]}, "ID 'N9'"),
        ({"sections": [{"start": "N1", "end": "N3"}]}, "No section runs from N1 to N3"),
        ({"sections": [{"start": "N2", "end": "N1", "line": "7"}]}, "Did you mean 620-00_A?"),
    ],
)
def test_what_does_not_exist_yet_is_kept_and_warned_of(given, said):
    stored, [warning] = resolve(**given)
    assert stored == given
    assert said in warning


def test_a_name_that_was_stored_unresolved_is_said_to_be_silent():
    [warning] = FilterResolver(Filter(points=["Olše"]), NAMES).warnings()
    assert "no alert until you save the filter again" in warning


def test_thousands_of_unknown_values_give_a_few_warnings():
    _, warnings = resolve(lines=[f"L{number}" for number in range(5000)])
    assert warnings[5:] == ["The same holds for 4,995 more."]
