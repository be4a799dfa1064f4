from datetime import UTC, datetime

import asyncpg
import pytest

from rinf_chassis.db.database import Database
from rinf_query.api.datasets.work_list.counts import count_findings
from rinf_query.tables.moments import Moment
from rinf_query.tables.schemas import PROJECTION
from rinf_query.tables.submissions.standing_findings import backfill_ids
from tests.harness.accounts import account, sql
from tests.harness.commands import rebuild, run_rinf
from tests.harness.in_memory.structure import join, rename, rename_line, split
from tests.harness.networks import dataset, parameter, point, railway_line, section, track
from tests.harness.register import settings_of
from tests.harness.submitting import new_name, publish, speed_change, submit, update
from tests.harness.waiting import wait_until

IDS = A, B, C, D = "XTA", "XTB", "XTC", "XTD"
POINTS = railway_line(*IDS)[:4]
RETIRED = parameter("CTD_MinAxleLoad", "5 60")
SLOPPY = section(A, B, track("1", RETIRED, speed="fast"), track("2", RETIRED))
WITH_GAP = dataset(*POINTS, SLOPPY, section(C, D))
ACCEPTANCE = {"reason": "Closed for works", "until": "2999-01-01"}


@pytest.fixture
def name(register):
    name = new_name()
    publish(register.admin, name, WITH_GAP)
    return name


def listed(client, name, path="", **query):
    response = client.get(f"/datasets/{name}/work-list{path}", params=query)
    assert response.status_code == 200, response.text
    return response.json()


def rules(client, name, **query):
    return [item["rule"] for item in listed(client, name, **query)["items"]]


def trend(register, name, **query):
    versions = register.anonymous.get(f"/datasets/{name}/findings/trend", params=query).json()["items"]
    return [(each["version"], each["findings"], each["new"], each["mended"]) for each in versions]


def test_the_list_is_ranked_filtered_and_paged(register, name):
    client, ranked = register.admin, ["line-gap", "value-format", "parameter-retired", "parameter-retired"]
    pages = [listed(client, name, limit=3)]
    pages.append(client.get(pages[0]["next"].removeprefix("/api/v1")).json())
    groups = listed(client, name, "/groups")

    assert [item["rule"] for page in pages for item in page["items"]] == ranked
    assert [item["element"][-1] for page in pages for item in page["items"][-1:]] in (["1", "2"], ["2", "1"])
    assert [(each["rule"], each["count"], each["has_sheet"]) for each in groups["items"]] == [
        ("line-gap", 1, False),
        ("value-format", 1, True),
        ("parameter-retired", 2, True),
    ]
    assert [each["open"] for each in groups["harms"]] == [2, 0, 0, 2]
    assert (
        rules(client, name, group=groups["items"][2]["id"])
        == rules(client, name, harm="harmless")
        == ranked[2:]
    )
    assert (rules(client, name, line="1"), rules(client, name, point=A)) == (ranked, [])
    public = register.anonymous.get(f"/datasets/{name}/findings", params={"harm": "breaking"}).json()
    assert [each["rule"] for each in public["items"]] == ranked[:2]


@pytest.mark.long
def test_gaps_and_unconnected_points_are_current_after_updates_far_along_the_line(register):
    name, ids = new_name(), [f"XT{new_name()}{letter}" for letter in "ABCDEFGH"]
    publish(register.admin, name, dataset(*railway_line(*ids)))

    def withdraw(at):
        place = {"line": "1", "start": ids[at], "end": ids[at + 1]}
        return update(register.admin, name, {"op": "withdraw", "section": place})["id"]

    def found():
        return sorted(rule for rule in rules(register.admin, name) if rule != "point-id-format")

    cut = withdraw(2)
    assert found() == ["line-gap"]
    end = withdraw(6)
    assert found() == ["line-gap", "point-unconnected"]
    update(register.admin, name, revert=cut)
    assert found() == ["point-unconnected"]
    update(register.admin, name, revert=end)
    assert found() == []
    withdraw(6)
    update(register.admin, name, rename(ids[7], f"XT{new_name()}"))
    assert found() == ["point-unconnected"]


@pytest.mark.long
def test_assignments_and_acceptances_follow_a_renaming_a_split_and_a_file_that_undoes_them(register, name):
    manager = account(register, "infrastructure_manager", datasets=[name])
    client, path, halt = manager.client, f"/datasets/{name}/work-list", f"XT{new_name()}"
    client.post(f"{path}/acceptances", json={"harm": ["breaking"], **ACCEPTANCE}).raise_for_status()
    client.post(f"{path}/assignments", json={"harm": ["harmless"], "to": "me"}).raise_for_status()

    def has(accepted, assigned):
        marked = rules(client, name, status="accepted"), rules(client, name, assignee="me")
        return marked == (["line-gap", *["value-format"] * accepted], ["parameter-retired"] * assigned)

    update(client, name, rename_line())
    wait_until(lambda: has(1, 2))
    update(client, name, split(A, B, at=halt, line="7"))
    wait_until(lambda: has(2, 4))
    publish(client, name, WITH_GAP, allow_withdrawals=True)
    wait_until(lambda: has(1, 2))

    update(client, name, split(A, B, at=halt))
    wait_until(lambda: has(2, 4))
    half = listed(client, name, status="accepted", rule="value-format")["items"][0]
    client.post(f"{path}/reopenings", json={"finding": [half["id"]]}).raise_for_status()
    update(client, name, join(halt))
    wait_until(lambda: has(0, 2))


def test_assignments_and_acceptances_follow_a_finding_into_the_next_release(register, name):
    manager = account(register, "infrastructure_manager", datasets=[name])
    client, path = manager.client, f"/datasets/{name}/work-list"
    [gap] = listed(client, name, rule="line-gap")["items"]

    assert client.post(f"{path}/acceptances", json={"finding": [gap["id"]], **ACCEPTANCE}).json() == {
        "findings": 1
    }
    assert client.post(f"{path}/assignments", json={"harm": ["harmless"], "to": manager.user}).json() == {
        "findings": 2
    }
    dated = section(C, D, valid=("2020-01-01",))
    publish(client, name, dataset(dated, point("XTE", at=(50.3, 14)), SLOPPY, *POINTS))

    [accepted] = listed(client, name, status="accepted")["items"]
    assert (accepted["id"], accepted["acceptance"]["accepted_by"]["name"]) == (gap["id"], "A tester")
    assert rules(client, name, assignee="me") == ["parameter-retired"] * 2
    assert rules(client, name, assignee="nobody") == ["point-unconnected", "value-format"]
    [entry] = register.admin.get(
        "/audit", params={"action": "findings_accepted", "user": manager.user}
    ).json()["items"]
    assert (entry["subject"], entry["details"]["findings"]) == (name, 1)

    sql(register, "UPDATE undertakings.finding_acceptances SET until = '2020-01-01' WHERE dataset = $1", name)
    [reopened] = listed(client, name, rule="line-gap")["items"]
    assert (reopened["status"], reopened["acceptance"]["until"]) == ("open", "2020-01-01")
    assert register.admin.delete(f"/users/{manager.user}").is_success
    assert listed(register.admin, name, harm="harmless")["items"][0]["assignee"]["name"] is None


def test_the_link_to_an_element_that_is_not_valid_today_names_a_day_on_which_it_is(register):
    name, periods = new_name(), {"XTE": (None, "2020-05-31"), "XTF": ("2999-01-01",), "XTG": ()}
    publish(register.admin, name, dataset(*(point(id, valid=valid) for id, valid in periods.items())))

    assert [item["link"] for item in listed(register.admin, name, rule="point-unconnected")["items"]] == [
        f"/point?id=XTE&dataset={name}&on=2020-05-31",
        f"/point?id=XTF&dataset={name}&on=2999-01-01",
        f"/point?id=XTG&dataset={name}",
    ]


def test_a_marking_that_is_unclear_or_out_of_date_changes_nothing(register, name):
    client, path = register.admin, f"/datasets/{name}/work-list"
    stranger = account(register, "infrastructure_manager").user
    known = listed(client, name)["items"][0]["id"]
    refused = [
        ("acceptances", ACCEPTANCE, 422),
        ("acceptances", {"rule": "line-gap", **ACCEPTANCE, "until": "2020-01-01"}, 422),
        ("acceptances", {"rule": "line-gap", **ACCEPTANCE, "reason": " "}, 422),
        ("acceptances", {"rule": "line-gap", **ACCEPTANCE, "reason": "\0"}, 422),
        ("acceptances", {"finding": [known, "0" * 16], **ACCEPTANCE}, 404),
        ("assignments", {"rule": "line-gap", "to": stranger}, 422),
        ("reopenings", {"rule": "line-gap"}, 404),
    ]

    assert [client.post(f"{path}/{to}", json=body).status_code for to, body, _ in refused] == [
        r[2] for r in refused
    ]
    assert listed(client, name, assignee="nobody")["total"] == 4


def test_each_version_counts_its_new_and_mended_findings_and_a_dated_edit_has_none(register, name):
    client = register.admin
    update(client, name, speed_change(A, B, 80, track="2"), effective_from="2999-01-01")
    mend = client.get(f"/datasets/{name}/work-list/mend", params={"harm": "harmless"})
    assert submit(client, name, mend.content, to="updates")["status"] == "published"
    publish(client, name, dataset(*POINTS, SLOPPY, section(B, C), section(C, D)))

    assert trend(register, name) == [(4, 3, 2, 1), (3, 2, 0, 2), (2, 4, 0, 0), (1, 4, 4, 0)]
    page = register.anonymous.get(f"/datasets/{name}/findings/trend?limit=2").json()
    older = register.anonymous.get(page["next"].removeprefix("/api/v1")).json()["items"]
    assert [each["harms"]["breaking"]["findings"] for each in page["items"] + older] == [1, 2, 2, 2]


async def test_findings_that_an_earlier_release_stored_get_the_same_ids(register, name):
    before = listed(register.admin, name)
    connection = await asyncpg.connect(register.database_url, server_settings={"search_path": "projection"})
    await connection.execute("UPDATE standing_findings SET ids = NULL WHERE dataset = $1", name)
    await connection.execute("DELETE FROM finding_changes WHERE dataset = $1", name)
    await connection.execute("INSERT INTO uncompared_versions VALUES ($1, 1)", name)
    await connection.close()
    assert register.admin.get(f"/datasets/{name}/work-list").status_code == 503

    async with Database(settings_of(register.env), PROJECTION) as database:
        await backfill_ids(database)

    assert listed(register.admin, name) == before
    update(register.admin, name, speed_change(A, B, 80))
    assert trend(register, name) == [(2, 3, 0, 1), (1, 4, None, None)]


async def test_a_count_for_the_past_takes_the_acceptances_of_that_time(register, name):
    path = f"/datasets/{name}/work-list"
    register.admin.post(f"{path}/acceptances", json={"rule": "line-gap", **ACCEPTANCE})
    then = datetime.now(UTC)
    register.admin.get(
        f"/datasets/{name}/findings", params={"known_at": then.isoformat()}
    )  # Waits for history.
    assert register.admin.post(f"{path}/reopenings", json={"harm": ["breaking"]}).json() == {"findings": 1}

    async with Database(settings_of(register.env), PROJECTION) as database:
        moments = Moment(then.date()).as_known_at(then), Moment(then.date())
        breaking = [(await count_findings(database, name, moment))[0] for moment in moments]

    assert [(each.open, each.accepted) for each in breaking] == [(1, 1), (2, 0)]


@pytest.mark.long
def test_the_commands_work_a_list_down_and_a_rebuild_keeps_what_they_noted(register, name, tmp_path):
    env = {**register.env, "RINF_URL": register.url}
    env["RINF_TOKEN"] = account(register, "infrastructure_manager", datasets=[name]).token

    def rinf(*arguments):
        run = run_rinf("findings", *arguments, "--dataset", name, env=env)
        assert run.returncode == 0, run.stderr
        return run.stdout

    assert rinf("groups").endswith("Harmless: 2 parameter-retired. --harm harmless lists them.\n")
    assert rinf("assign", "--rule", "value-format", "--to", "a tester") == "Assigned 1 finding to a tester.\n"
    rinf("accept", "--rule", "line-gap", "--reason", "Works", "--until", "2999-01-01")
    assert "dry run" in rinf("mend")
    rinf("sheet", "--assignee", "me", "--output", tmp_path / "mend.csv")
    edited = (tmp_path / "mend.csv").read_bytes().replace(b",fast,", b",120,", 1)
    assert "Assigned to A tester" in rinf("list")
    assert submit(register.admin, name, edited, to="updates")["status"] == "published"
    before = rinf("list", "--status", "all"), rinf("trend")

    rebuild(register, "projection")

    assert (rinf("list", "--status", "all"), rinf("trend")) == before
    assert "Accepted until 2999-01-01: Works" in before[0]
    assert rinf("reopen", "--rule", "line-gap") == "Reopened 1 finding.\n"
