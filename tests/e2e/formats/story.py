"""What is submitted for a recorded format, and what is asked about it."""

import hashlib
import json
import random
from datetime import UTC, datetime, timedelta
from operator import itemgetter

from rinf_contracts.parcels import CHUNK_SIZE
from tests.harness.networks import dataset, parameter, railway_line, section, track, xml_content
from tests.harness.submitting import decided, publish, speed_change, submit, update
from tests.harness.waiting import wait_until

TOKEN = "a-token-for-recorded-formats-and-nothing-else"

_DAY = "on=2030-01-01"
_QUESTIONS = (
    "/datasets",
    "/datasets/XF",
    "/datasets/XF/findings",
    "/datasets/XF/versions",
    "/datasets/XF/export?format=json",
    *(f"/datasets/XF/export?version={version}" for version in (1, 2, 3)),
    "/datasets/XF/documents",
    "/datasets/XG/export",
    "/datasets/XH/export?format=json",
    "/datasets/XF/layouts/example",
    "/datasets/XF/layouts/example/versions",
    "/datasets/XF/speed-restrictions/culvert/revisions",
    "/sections/timeline?line=1&start=XF00001&end=XF00002",
    f"/operational-points?{_DAY}",
    f"/operational-points/XF00001?{_DAY}",
    f"/sections?{_DAY}",
    f"/sections/lookup?line=1&start=XF00001&end=XF00002&{_DAY}",
)
_ABOUT_THE_WEEK = (
    "/datasets/XW/versions",
    "/datasets/XW/export?format=json",
    "/datasets/XW/standing-updates",
    "/datasets/XW/findings/trend",
    "/datasets/XW/documents/versions",
    "/operational-points/XW00030/timeline",
)
_SINCE_THE_RELEASE = ("/assessments", "/datasets/XF/presumptions", "/datasets/XW/policy")
NOT_ON_THE_LOG = ("/subscriptions", "/vehicles", "/sealed-exports", *_SINCE_THE_RELEASE)
TOPOLOGY = b"""PREFIX era: <http://data.europa.eu/949/> PREFIX : <https://rail.example/>
:a a era:OperationalPoint ; era:uopid "XH00001" ; era:opName "A" .
:b a era:OperationalPoint ; era:uopid "XH00002" ; era:opName "B" .
:ab a era:SectionOfLine ; era:opStart :a ; era:opEnd :b ; era:nationalLine "1" ; era:hasPart :track .
:track a era:RunningTrack ; era:trackId "1" ; era:netReference [ era:hasSequence ( :e1 :e2 ) ] .
:e1 a era:LinearElement ; era:lengthOfNetLinearElement 700.0 .
:e2 a era:LinearElement ; era:lengthOfNetLinearElement 300.0 .
:r a era:NetRelation ; era:elementA :e1 ; era:isOnOriginOfElementA false ; era:elementB :e2 ;
  era:isOnOriginOfElementB true ; era:navigability <http://data.europa.eu/949/concepts/navigabilities/Both> .
"""
_CHECK = {"from": "XF00001", "to": "XF00002", "vehicle": "diesel-railcar"}
_UPDATE = {
    "comment": "Works on the line",
    "changes": [
        {
            "op": "set",
            "section": {"line": "1", "start": "XF00001", "end": "XF00002"},
            "track": "1",
            "parameter": "IPP_MaxSpeed",
            "value": 80,
            "effective_from": "2029-06-01",
        }
    ],
}


def tell_story(client, *, to_release=False):
    """Make an event of every type, and return each question with its answer. The last release hears what it knows."""
    points = ("XF00001", "XF00002", "XF00003")
    first, second = dataset(*railway_line(*points)), dataset(*railway_line(*points, "XF00004", speed=120))
    statuses = [
        publish(client, "XF", first),
        submit(client, "XF", first),
        submit(client, "XF", second, dry_run=True),
        submit(client, "XF", b"<RINFData><OperationalPoint>"),
        publish(client, "XF", second),
        publish(client, "XF", json.dumps(_UPDATE).encode(), to="updates"),
        publish(client, "XG", dataset(*railway_line("XG00001", "XG00002"), _more_than_a_chunk())),
        publish(client, "XH", TOPOLOGY),
    ]
    statuses.append(_break_a_watched_route(client))
    client.post("/datasets/XF/documents?reference=rules.txt&language=en", content=b"Rules").raise_for_status()
    statuses.append(_submit_a_layout(client))
    _impose_a_restriction(client)
    client.post("/sealed-exports", json={"check": _CHECK}).raise_for_status()
    if not to_release:
        _work_towards_a_decision(client)
        statuses += _pass_a_week(client)
    about_each = [
        f"/submissions/{each['id']}{part}" for each in statuses for part in ("", "/findings", "/file")
    ]
    private = [each for each in NOT_ON_THE_LOG if not (to_release and each in _SINCE_THE_RELEASE)]
    questions = (*about_each, *_QUESTIONS, *private, *(() if to_release else _ABOUT_THE_WEEK))
    answers = {question: ask(client, question) for question in questions}
    assert not (refused := {q: answer for q, answer in answers.items() if answer["status"] != 200}), refused
    return answers


def _break_a_watched_route(client):
    client.post("/subscriptions", json={"filter": {"datasets": ["XF"]}}).raise_for_status()
    vehicle = client.post("/vehicles", json={"name": "Railcar", "track_gauges": [1435]}).raise_for_status()
    route = {"from": "XF00001", "to": "XF00003", "vehicle": vehicle.json()["id"]}
    client.post("/saved-routes", json=route).raise_for_status()
    status = update(client, "XF", speed_change("XF00002", "XF00003", "1520", parameter="ITP_NomGauge"))
    wait_until(lambda: client.get("/alerts?kind=route_verdict").json()["items"], 60)
    return status


def _submit_a_layout(client):
    answer = client.put("/datasets/XF/layouts/example", content=client.get("/layout-example").content)
    return decided(client, answer.raise_for_status().json()["id"])


def _impose_a_restriction(client):
    restriction = {
        "id": "culvert",
        "line": "1",
        "from_point": "XF00001",
        "to_point": "XF00002",
        "speed_kmh": 30,
    }
    answer = client.post("/datasets/XF/speed-restrictions", json=restriction).raise_for_status()
    status = client.get(f"/speed-restriction-requests/{answer.json()['id']}?wait=60").json()
    assert status["status"] == "published", status


def _work_towards_a_decision(client):
    scope = {"datasets": ["XF"]}
    for path, body in {
        "/assessments": {
            "vehicle": "diesel-railcar",
            "row": 7,
            "scope": scope,
            "outcome": "compatible",
            "reason": "Tested.",
        },
        "/datasets/XF/presumptions": {"parameters": ["1.1.1.1.5.2"], "reason": "One standard."},
        "/data-requests": _CHECK,
    }.items():
        client.post(path, json=body).raise_for_status()


def _pass_a_week(client):
    """Updates that survive a file, a withdrawn document, and a submission for each way that a wait can end."""
    organisation = client.get("/me").json()["organisation"]
    user = client.post(
        "/users", json={"name": "Reviewer", "role": "administrator", "organisation": organisation}
    )
    token = client.post(
        "/tokens", json={"name": "review", "user": user.json()["id"], "scopes": ["read", "write"]}
    )
    reviewer = {"Authorization": f"Bearer {token.json()['token']}"}

    def release(speed, **options):
        rules = parameter("IPP_StructureCheckDocRef", "brakes.txt")
        line = railway_line("XW00001", "XW00002", "XW00003")[:-1]
        return submit(
            client,
            "XW",
            dataset(*line, section("XW00002", "XW00003", track("1", rules, speed=speed))),
            **options,
        )

    def review(status, step):
        body = {"comment": "Seen."}
        client.post(f"/submissions/{status['id']}/{step}", json=body, headers=reviewer).raise_for_status()
        return decided(client, status["id"])

    client.patch("/datasets/XW/policy", json={"standing_updates": "keep"}).raise_for_status()
    statuses = [release(100), update(client, "XW", speed_change("XW00001", "XW00002", 80))]
    statuses += [review(release(120, propose=True), "approval"), review(release(60, propose=True), "return")]
    tomorrow = datetime.now(UTC) + timedelta(days=1)
    statuses += [review(release(90, publish_at=tomorrow.isoformat()), "cancellation")]
    statuses += [review(release(140, propose=True), "comments")]
    document = "/datasets/XW/documents?reference=brakes.txt"
    client.post(f"{document}&language=en", content=b"Brakes").raise_for_status()
    client.delete(document).raise_for_status()
    statuses.append(update(client, "XW", {"op": "rename", "point": "XW00003", "to": "XW00030"}))
    ends = ["published"] * 3 + ["returned", "cancelled", "proposed", "published"]
    assert [each["status"] for each in statuses] == ends
    return statuses


def _without_names(fields):
    """The log knows a user by id only."""
    return {"id": fields["id"]} if fields.keys() == {"id", "name", "organisation_name"} else fields


def ask(client, question):
    response = client.get(question)
    if question.endswith("/file") and response.is_success:
        return {"status": 200, "sha256": hashlib.sha256(response.content).hexdigest()}
    if "json" in response.headers["content-type"]:
        body = response.json(object_hook=_without_names)
        body.pop("watched_routes", None)  # A dry run's counts are of its moment, and are not on the log.
        return {"status": response.status_code, "json": body}
    return {"status": response.status_code, "xml": response.text}


def departures(recorded, now, at=""):
    """Where an answer has lost or changed something. New fields are no departure."""
    if isinstance(recorded, dict) and isinstance(now, dict):
        for name, value in recorded.items():
            yield from (
                departures(value, now[name], f"{at}.{name}") if name in now else [f"{at}.{name} is gone"]
            )
    elif isinstance(recorded, list) and isinstance(now, list) and len(recorded) == len(now):
        if at.endswith("/findings.json.items"):  # Their ranking is no part of what is stored.
            recorded, now = (sorted(each, key=itemgetter("rule", "message")) for each in (recorded, now))
        for index, pair in enumerate(zip(recorded, now, strict=True)):
            yield from departures(*pair, f"{at}[{index}]")
    elif recorded != now and not (
        at.endswith(".xml") and xml_content(recorded.encode()) == xml_content(now.encode())
    ):
        yield f"{at} was {recorded!r:.200}, and is {now!r:.200}"


def _more_than_a_chunk():
    """A comment that does not compress."""
    return f"<!-- {random.Random(1).randbytes(CHUNK_SIZE + 1024).hex()} -->"
