"""Proposals, scheduled releases and dry runs publish what was reviewed, or stop."""

import json
from datetime import UTC, datetime, timedelta

import pytest

from tests.harness.accounts import account
from tests.harness.commands import run_rinf
from tests.harness.networks import dataset, railway_line
from tests.harness.submitting import decided, findings, new_name, publish, speed_change, submit, update
from tests.harness.waiting import wait_until


class Week:
    """A line of three points, and two managers of different organisations."""

    def __init__(self, register):
        self.register, self.name, self.ids = register, new_name(), [new_name() for _ in range(3)]
        self.accounts = [account(register, "infrastructure_manager", datasets=[self.name]) for _ in range(2)]
        self.sender, self.reviewer = (each.client for each in self.accounts)
        publish(self.sender, self.name, self.file(100))

    def file(self, speed):
        return dataset(*railway_line(*self.ids, speed=speed))

    def change(self, speed, section=0):
        return speed_change(*self.ids[section : section + 2], speed)

    def propose(self, speed, **options):
        body = json.dumps({"changes": [self.change(speed)]}).encode()
        return submit(self.sender, self.name, body, to="updates", **{"propose": True} | options)

    def step(self, client, status, step, **body):
        answer = client.post(f"/submissions/{status['id']}/{step}", json=body)
        assert (answer.status_code, answer.json()["status"]) == (202, "received"), answer.text
        return decided(client, status["id"])

    def speeds(self):
        def has(section, speed):
            query = {"dataset": self.name, "where": f"1.1.1.1.2.5={speed}"}
            found = self.register.anonymous.get("/sections", params=query).json()["items"]
            return any(self.ids[section] in json.dumps(each["start"]) for each in found)

        return [next(speed for speed in (60, 80, 100, 120) if has(section, speed)) for section in (0, 1)]

    def rinf(self, who, *arguments):
        env = self.register.env | {"RINF_URL": self.register.url, "RINF_TOKEN": self.accounts[who].token}
        return run_rinf(*arguments, env=env)


@pytest.fixture
def week(register):
    return Week(register)


def soon(seconds):
    return (datetime.now(UTC) + timedelta(seconds=seconds)).isoformat()


def problem(answer):
    return answer.status_code, answer.json()["type"].rpartition(":")[2]


def test_a_proposal_is_private_until_another_user_has_read_and_approved_it(week, register):
    proposal = week.propose(80, comment="Soft ground")
    path = f"/submissions/{proposal['id']}"
    stranger = account(register, "infrastructure_manager", datasets=[new_name()]).client

    assert (proposal["status"], proposal["version"], week.speeds()) == ("proposed", 1, [100, 100])
    assert proposal["watched_routes"]["touched"] == 0
    [changed] = week.reviewer.get(f"{path}/changes").json()["items"]
    assert "100 → 80 km/h" in changed["differences"][0]["in_words"]
    assert [each["id"] for each in week.reviewer.get("/pending-submissions").json()["items"]] == [
        proposal["id"]
    ]
    for page in ("", "/changes", "/findings", "/file"):
        assert [client.get(path + page).status_code for client in (register.anonymous, stranger)] == [
            401,
            404,
        ]
    assert stranger.get("/pending-submissions").json()["total"] == 0
    assert problem(week.sender.post(f"{path}/approval", json={})) == (403, "own-proposal")

    week.step(week.reviewer, proposal, "comments", comment="Until when?")
    update(week.reviewer, week.name, week.change(60, section=1))
    approved = week.step(week.reviewer, proposal, "approval")

    assert (approved["status"], approved["version"], approved["comment"]) == ("published", 3, "Soft ground")
    assert week.speeds() == [80, 60]
    assert [approved[who]["id"] for who in ("submitted_by", "approved_by")] == [a.user for a in week.accounts]
    assert [(each["action"], each["comment"]) for each in approved["reviews"]] == [
        ("comment", "Until when?"),
        ("approve", None),
    ]
    assert {"submitted_by", "approved_by", "reviews"}.isdisjoint(stranger.get(path).json())
    assert problem(week.reviewer.post(f"{path}/approval", json={})) == (409, "not-pending")
    assert [each["id"] for each in week.sender.get("/submissions").json()["items"][:-1]] == [proposal["id"]]

    def told(client):
        alerts = client.get("/confirmations").json()["items"]
        return [each["status"] for each in alerts if each["submission"] == proposal["id"]]

    wait_until(lambda: told(week.sender) == ["published", "proposed", "proposed"])
    assert told(week.reviewer) == ["proposed", "proposed"]


@pytest.mark.parametrize("whole", [False, True])
def test_approval_stops_if_the_same_value_has_changed_since_the_proposal(week, whole):
    proposal = submit(week.sender, week.name, week.file(80), propose=True) if whole else week.propose(80)
    update(week.reviewer, week.name, week.change(60))

    outcome = week.step(week.reviewer, proposal, "approval")

    assert (outcome["status"], week.speeds()) == ("rejected", [60, 100])
    assert findings(week.reviewer, outcome)[0]["rule"] == ("file-stale" if whole else "update-stale")


def test_a_returned_proposal_cannot_be_approved_and_a_faulty_or_empty_one_never_waits(week):
    proposal = week.propose(80)
    path = f"/submissions/{proposal['id']}"

    assert week.reviewer.post(f"{path}/return", json={"comment": " "}).status_code == 422
    assert week.step(week.reviewer, proposal, "return", comment="Wrong track")["status"] == "returned"
    assert problem(week.reviewer.post(f"{path}/approval", json={})) == (409, "not-pending")
    assert [week.propose(speed)["status"] for speed in ("fast", 100)] == ["rejected", "unchanged"]
    assert week.reviewer.get("/pending-submissions").json()["total"] == 0


def test_a_dataset_that_requires_approval_holds_everything_but_speed_restrictions(week, register):
    policy = f"/datasets/{week.name}/policy"
    week.sender.patch(policy, json={"require_approval": True}).raise_for_status()

    assert week.propose(80, propose=False)["status"] == "proposed"
    assert submit(week.sender, week.name, week.file(80))["status"] == "proposed"
    assert submit(week.sender, week.name, week.file(80), dry_run=True)["status"] == "checked"
    terms = {"line": "1", "from_km": 1, "to_km": 2, "speed_kmh": 50}
    request = week.sender.post(f"/datasets/{week.name}/speed-restrictions", json=terms).json()["id"]
    assert week.sender.get(f"/speed-restriction-requests/{request}?wait=60").json()["restriction"]
    assert week.sender.patch(policy, json={"require_approval": False}).status_code == 403
    assert week.sender.patch(policy, json={"standing_updates": "keep"}).json()["require_approval"]
    register.admin.patch(policy, json={"require_approval": False}).raise_for_status()
    assert week.propose(80, propose=False)["status"] == "published"


def test_a_release_can_be_scheduled_seen_and_cancelled(week):
    late = week.sender.post(
        f"/datasets/{week.name}/submissions?publish_at=2020-01-01", content=week.file(120)
    )
    release = submit(week.sender, week.name, week.file(120), publish_at=soon(86400)[:10])

    assert (late.status_code, "has passed" in late.text) == (422, True)
    assert (release["status"], release["options"]["publish_at"][10:]) == ("scheduled", "T00:00:00Z")
    assert week.reviewer.get("/pending-submissions").json()["items"][0]["status"] == "scheduled"
    assert week.step(week.reviewer, release, "cancellation")["status"] == "cancelled"
    assert week.speeds() == [100, 100]


@pytest.mark.long
def test_an_approved_release_appears_on_time_and_leaves_a_newer_update_standing(week):
    release = submit(week.sender, week.name, week.file(120), publish_at=soon(12), propose=True)
    dropped = submit(week.sender, week.name, week.file(80), publish_at=soon(11))
    assert week.step(week.reviewer, release, "approval")["status"] == "scheduled"
    week.step(week.sender, dropped, "cancellation")
    update(week.reviewer, week.name, week.change(60))
    assert week.speeds() == [60, 100]

    wait_until(lambda: decided(week.sender, release["id"])["status"] != "scheduled")

    released = decided(week.sender, release["id"])
    assert (released["status"], released["version"], week.speeds()) == ("published", 3, [60, 120])
    assert released["decided_at"] >= released["options"]["publish_at"]
    assert released["approved_by"]["id"] == week.accounts[1].user


def test_a_file_of_another_country_gets_a_warning(register):
    status = publish(register.admin, f"EE-{new_name()}", dataset(*railway_line(new_name()), country="LV"))

    assert findings(register.admin, status)[0]["rule"] == "member-state-other"


@pytest.mark.long
def test_the_commands_publish_a_dry_run_as_reviewed_and_review_a_proposal(week, tmp_path):
    (file := tmp_path / "release.xml").write_bytes(week.file(120))

    def dry_run():
        checked = week.rinf(0, "submit", file, "--dataset", week.name, "--dry-run", "--comment", "Week 2")
        return checked.stdout.split("rinf publish ")[1].strip()

    reviewed = dry_run()
    update(week.reviewer, week.name, week.change(60))
    stopped = week.rinf(0, "publish", reviewed)
    assert (stopped.returncode, "60 km/h" in stopped.stdout, week.speeds()) == (1, True, [60, 100])

    proposal = json.loads(week.rinf(0, "publish", dry_run(), "--propose", "--json").stdout)["id"]
    assert proposal in week.rinf(1, "submissions", "list", "--pending").stdout
    assert "60 → 120 km/h" in week.rinf(1, "submissions", "show", proposal).stdout
    approved = week.rinf(1, "submissions", "approve", proposal, "--comment", "Surveyed")
    assert "Published as version 3" in approved.stdout
    assert "Approved by A tester: Surveyed" in approved.stdout
    assert (decided(week.sender, proposal)["comment"], week.speeds()) == ("Week 2", [120, 120])


@pytest.mark.long
def test_publishing_a_dry_run_fails_if_the_policy_has_changed_or_its_proposal_was_returned(week):
    def policy(value):
        week.reviewer.patch(f"/datasets/{week.name}/policy", json={"standing_updates": value})

    update(week.reviewer, week.name, week.change(60))
    policy("keep")
    checked = submit(week.sender, week.name, week.file(100), dry_run=True)["id"]
    policy("overwrite")
    stopped = week.rinf(0, "publish", checked)
    assert (stopped.returncode, week.speeds()) == (1, [60, 100])
    assert "from keep to overwrite" in stopped.stderr

    checked = submit(week.sender, week.name, week.file(120), dry_run=True)["id"]
    proposal = json.loads(week.rinf(0, "publish", checked, "--propose", "--json").stdout)
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    refused = week.reviewer.post(f"/submissions/{proposal['id']}/return", content="{}", headers=form)
    assert "Content-Type: application/json" in refused.json()["detail"]
    week.step(week.reviewer, proposal, "return", comment="Too fast")
    assert week.rinf(0, "publish", checked, "--propose").returncode == 1


@pytest.mark.long
def test_a_release_leaves_a_dated_update_that_a_file_has_caught_up_with_since_it_was_scheduled(week):
    release = submit(week.sender, week.name, week.file(120), publish_at=soon(8))
    update(week.reviewer, week.name, week.change(60) | {"effective_from": "2020-01-01"})
    exported = week.sender.get(f"/datasets/{week.name}/export").content
    assert submit(week.sender, week.name, exported)["standing_updates"]["caught_up"] == 1

    wait_until(lambda: decided(week.sender, release["id"])["status"] != "scheduled")

    assert week.speeds() == [60, 120]
