import pytest
from pydantic import TypeAdapter, ValidationError

from rinf_chassis.http.problems import Problem
from rinf_query.planning.checks.expected import require_expected
from rinf_query.planning.checks.models import RouteCheck
from rinf_query.planning.fingerprint import Expected
from tests.harness.in_memory.routing import Railway
from tests.harness.networks import dataset, parameter, point, section, track

GB = {"gauges": ["GB"], "own_power": True}


def gauged(gauge="GB", id="1", speed=100):
    return track(id, parameter("ILL_Gauging", {"GA": "10", "GB": "20", "GC": "30"}[gauge]), speed=speed)


def railway(*tracks, name="Birch", length=10, elsewhere=100):
    points = [point("A"), point("B", name), point("C")]
    ahead = section("B", "C", gauged(speed=elsewhere))
    return Railway(XT=dataset(*points, section("A", "B", *tracks or [gauged()], length=length), ahead))


def refusal(answer, expected):
    with pytest.raises(Problem) as raised:
        require_expected(answer, expected)
    return raised.value


@pytest.fixture(scope="module")
def seen():
    return railway().check("A", "B", GB)


def test_what_changes_nothing_that_was_found_keeps_the_fingerprint(seen):
    later = railway(name="Beech", elsewhere=40)
    again = later.check("A", "B", GB, alternatives=2, parameters=["1.1.1.1.2.5"], on="2027-01-01")
    assert again.fingerprint == seen.fingerprint
    assert RouteCheck.model_validate_json(seen.model_dump_json()).fingerprint == seen.fingerprint


@pytest.mark.parametrize(
    ("change", "aspect", "said"),
    [
        (lambda: railway(gauged("GA")), "verdict", "was unknown, and is now incompatible"),
        (lambda: railway(gauged("GC")), "outcomes", "still unknown. The outcomes"),
        (lambda: railway(gauged("GA"), gauged(id="2")), "tracks", "other tracks"),
        (lambda: railway(gauged(speed=40)), "conditions", "speeds"),
        (lambda: railway(length=12), "way", "12.000 km long, and was 10.000 km"),
    ],
)
def test_another_answer_is_refused_with_what_changed(seen, change, aspect, said):
    now = change().check("A", "B", GB)
    problem = refusal(now, seen.fingerprint)
    assert (problem.status, problem.members["changed"][0]) == (409, aspect)
    assert (problem.members["previous_verdict"], problem.members["verdict"]) == ("unknown", now.verdict)
    assert said in problem.detail


def test_an_edit_of_the_vehicle_that_a_row_shows_changes_the_fingerprint(seen):
    assert railway().check("A", "B", GB | {"gauges": ["GA"]}).fingerprint != seen.fingerprint


def test_a_route_has_no_verdict_to_change(seen):
    problem = refusal(railway(gauged(speed=40)).route("A", "B"), railway().route("A", "B").fingerprint)
    assert problem.members == {"changed": ["conditions"], "previous_verdict": None, "verdict": None}


def test_the_fingerprints_of_a_route_and_a_check_are_not_mistaken_for_each_other(seen):
    assert "Give its vehicle" in refusal(seen.route, seen.fingerprint).detail
    assert refusal(seen, seen.route.fingerprint).status == 422


@pytest.mark.parametrize("text", ["", "abc", "route.1.00000000", "fine.1" + ".00000000" * 5, "a" * 64])
def test_what_is_no_fingerprint_is_refused(text):
    with pytest.raises(ValidationError, match="as it was answered"):
        TypeAdapter(Expected).validate_python(text)
