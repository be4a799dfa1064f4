import json
from concurrent.futures import ThreadPoolExecutor

from tests.harness.networks import dataset, point, section, track, xml_content
from tests.harness.processes import frozen_process
from tests.harness.submitting import new_name, publish, submit


def get(register, path, **query):
    response = register.anonymous.get(path, params=query)
    assert response.status_code == 200, response.text
    return response.json()


def test_every_read_answers_as_it_did_then(register, story):
    path = f"/datasets/{story.name}"
    for version, (time, points) in enumerate(zip(story.times, (3, 3, 2), strict=True), start=1):
        assert get(register, path, known_at=time)["version"] == version
        assert get(register, "/operational-points", dataset=story.name, known_at=time)["total"] == points
        for choice in ({"known_at": time}, {"version": version}):
            export = register.anonymous.get(f"{path}/export", params=choice)
            assert xml_content(export.content) == xml_content(story.files[version - 1])
    assert get(register, f"{path}/quality", known_at=story.times[0])["version"] == 1
    assert get(register, f"{path}/findings", known_at=story.times[2]) == get(register, f"{path}/findings")
    assert get(register, f"/operational-points/{story.c}", known_at=story.times[1])["total"] == 1
    assert get(register, "/datasets", known_at="2001-01-01")["items"] == []


def test_a_wrong_question_is_told_its_mend(register, story):
    for path, query, status, words in [
        ("", {"known_at": "2001-01-01"}, 404, "was published at 2001"),
        ("", {"known_at": "yesterday"}, 422, "such as 2026-03-01"),
        ("", {"known_at": "0001-01-01T00:00+05:00"}, 422, "such as"),
        ("/export", {"version": 10**30}, 404, "The newest is 3"),
        ("/export", {"version": 1, "known_at": "2026-01-01"}, 422, "not both"),
        ("/changes", {"from_version": -1}, 404, "The newest is 3"),
        ("/changes", {"parameter": "sped"}, 422, "no parameter 'sped'"),
    ]:
        response = register.anonymous.get(f"/datasets/{story.name}{path}", params=query)
        assert (response.status_code, words in response.json()["detail"]) == (status, True), response.text


def test_an_export_on_a_day_keeps_what_is_valid_then(register):
    name = new_name()
    a, b = f"{name}A", f"{name}B"
    points = [point(a), point(b, at=(50.085, 14.0), km=10)]
    old, new = track(valid=(None, "2029-12-31")), track(speed=80, valid=("2030-01-01",))
    publish(
        register.admin, name, dataset(*points, point(name, valid=("2040-01-01",)), section(a, b, old, new))
    )
    export = register.anonymous.get(f"/datasets/{name}/export", params={"on": "2030-01-01"})
    assert xml_content(export.content) == xml_content(dataset(*points, section(a, b, new)))
    (found,) = get(register, "/sections/lookup", line="1", start=a, end=b, on="2030-01-01")["items"]
    assert [part["valid_from"] for part in found["parts"]] == ["2030-01-01"]


def test_changes_tell_new_dates_from_new_values(register, story):
    path = f"/datasets/{story.name}/changes"
    changes = get(register, path, to_version=2)
    assert changes == get(register, f"/submissions/{story.statuses[1]['id']}/changes")
    assert [item["change"] for item in changes["items"]] == ["validity", "values"]
    assert get(register, f"/datasets/{story.name}/versions")["items"][1]["changes"] == changes["summary"]
    for query in ({"change": "values"}, {"parameter": "IPP_MaxSpeed"}, {"line": "1"}, {"point": story.a}):
        assert get(register, path, to_version=2, **query)["items"] == changes["items"][1:]
    backward = get(register, path, from_version=3, to_version=1, limit=2)
    assert (backward["total"], backward["summary"]["sections"]["added"]) == (3, 1)
    assert len(register.anonymous.get(register.url + backward["next"]).json()["items"]) == 1
    assert "100 km/h,80 km/h" in register.anonymous.get(path, params={"to_version": 2, "format": "csv"}).text
    assert register.anonymous.get(path, params={"format": "xlsx"}).content.startswith(b"PK")


def test_only_its_sender_sees_what_a_dry_run_would_change(register, story):
    path = f"/submissions/{submit(register.admin, story.name, story.files[0], dry_run=True)['id']}/changes"
    assert register.admin.get(path).json()["summary"]["operational_points"]["added"] == 1
    assert register.anonymous.get(path).status_code == 401
    assert get(register, f"/operational-points/{story.c}/timeline")["total"] == 3


def test_a_timeline_outlives_its_element(register, story):
    entries = get(register, f"/operational-points/{story.c}/timeline")["items"]
    assert [entry["change"] for entry in entries] == ["withdrawn", "validity", "added"]
    latest = get(register, "/sections/timeline", line="1", start=story.a, end=story.b)["items"][0]
    status = story.statuses[1]
    assert (latest["submission"], latest["organisation"]) == (status["id"], status["organisation"])
    assert [latest["differences"][0][side][0]["value"] for side in ("before", "after")] == ["100", "80"]


def test_a_lagging_history_gives_no_stale_answer_and_spares_the_present(register, story):
    path, history = f"/datasets/{story.name}", register.pid_of("history")
    get(register, f"{path}/versions")
    feed = {
        "dataset": story.name,
        "after": get(register, "/changes", dataset=story.name, start="now")["cursor"],
    }
    with frozen_process(history), ThreadPoolExecutor(1) as thread:
        status = publish(register.admin, story.name, story.files[0])
        assert register.anonymous.get(f"{path}/export", params={"version": 4}).status_code == 200
        page = thread.submit(register.anonymous.get, "/changes", params=feed)
        assert register.anonymous.get(path, params={"known_at": status["decided_at"]}).status_code == 503
        assert page.result().status_code == 503
    assert get(register, path, known_at=status["decided_at"])["version"] == 4


def test_an_announced_value_shows_on_both_axes_and_in_the_timeline(register, story):
    name = {"line": "1", "start": story.a, "end": story.b}
    change = {"op": "set", "section": name, "track": "1", "parameter": "IPP_MaxSpeed", "value": 40}
    update = {"changes": [change], "effective_from": "2040-03-01", "comment": "Works"}
    status = publish(register.admin, story.name, json.dumps(update).encode(), to="updates")

    def speed(**when):
        (only,) = get(register, "/sections/lookup", **name, **when)["items"][0]["parts"]
        return next(entry["value"] for entry in only["parameters"] if entry["id"] == "IPP_MaxSpeed")

    assert speed(on="2040-03-01", known_at=status["decided_at"]) == "40"
    assert speed(on="2040-02-29", known_at=status["decided_at"]) == "80"
    assert speed(on="2040-03-01", known_at=story.times[2]) == "80"
    latest = get(register, "/sections/timeline", **name)["items"][0]
    (difference,) = latest["differences"]
    assert (latest["comment"], difference["days"]["valid_from"]) == ("Works", "2040-03-01")
    findings = f"/datasets/{story.name}/findings"
    assert get(register, findings, known_at=status["decided_at"]) == get(register, findings)
