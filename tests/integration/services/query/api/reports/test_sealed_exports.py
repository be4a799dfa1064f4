import hashlib
import io
import json

import pytest
from pypdf import PdfReader
from typer.testing import CliRunner

from rinf_cli.main import app
from rinf_contracts.rights import Role
from rinf_contracts.seals import FORMATS
from tests.harness import networks as n
from tests.harness.accounts import account, client_of
from tests.harness.submitting import new_name, publish
from tests.harness.waiting import wait_until

NAMES = ["Žďár nad Sázavou", "Łódź Żabieniec", "Θεσσαλονίκη"]
DATASET, A, B, C = (new_name() for _ in range(4))
ROUTE = {"from": A, "to": C}
CHECK = ROUTE | {"vehicle": "multi-system-locomotive"}


@pytest.fixture(scope="module")
def admin(register):
    client = account(register, Role.ADMINISTRATOR).client
    points = [
        n.point(id, name, km=10 * place)
        for place, (id, name) in enumerate(zip((A, B, C), NAMES, strict=True))
    ]
    unfinished = n.track("1", n.parameter("ILL_GradProfile", applicable="NYA"), speed=120, direction="10")
    publish(client, DATASET, n.dataset(*points, n.section(A, B, unfinished), n.section(B, C)))
    return client


@pytest.fixture(scope="module")
def owner(register, admin):
    return account(register, Role.RAILWAY_UNDERTAKING)


def issued(client, **body):
    answer = client.post("/sealed-exports", json=body)
    assert answer.status_code == 201, answer.text
    return answer.json()


def file_of(client, export, format):
    return client.get(f"/sealed-exports/{export['id']}/{format}").raise_for_status().content


def verified(register, file):
    return client_of(register).post("/sealed-exports/verification", content=file).json()


def words_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages).split())


@pytest.mark.parametrize(
    ("kind", "query"),
    [
        ("search", {"collection": "operational-points", "dataset": DATASET}),
        ("route", ROUTE),
        ("check", CHECK),
    ],
)
def test_each_file_downloads_as_issued_and_anyone_can_verify_it(register, owner, kind, query):
    export = issued(owner.client, **{kind: query})
    assert (export["kind"], export["dataset_versions"]) == (kind, {DATASET: 1})
    assert owner.client.get("/sealed-exports").json()["items"][0] == export
    for format in FORMATS:
        file = file_of(owner.client, export, format)
        assert hashlib.sha256(file).hexdigest() == export["files"][format]["sha256"]
        assert verified(register, file)["statement"]["id"] == export["id"]
        assert verified(register, b" " + file[1:])["outcome"] == "altered"
    assert all(name in words_of(file_of(owner.client, export, "pdf")) for name in NAMES)


def test_a_sealed_check_is_the_registers_answer_with_the_train_described(owner):
    export = issued(owner.client, check=CHECK)
    sealed = json.loads(file_of(owner.client, export, "json"))
    assert sealed["result"] == owner.client.post("/route-checks", json=CHECK).json()
    assert sealed["result"] == owner.client.post("/route-checks", json=sealed["query"]).json()
    assert sealed["result"]["verdict"].upper() in words_of(file_of(owner.client, export, "pdf"))


def test_an_export_is_private_and_audited_and_outlives_its_key(register, admin, owner):
    old = issued(owner.client, route=ROUTE)
    stranger = account(register, Role.RAILWAY_UNDERTAKING).client
    assert stranger.get(f"/sealed-exports/{old['id']}/pdf").status_code == 404
    assert stranger.get("/sealed-exports").json()["total"] == 0
    key = admin.post("/signing-keys").json()
    assert issued(owner.client, route=ROUTE)["fingerprint"] == key["fingerprint"] != old["fingerprint"]
    assert verified(register, file_of(owner.client, old, "pdf"))["valid"]

    def audited():
        deeds = {(each["action"], each["subject"]) for each in admin.get("/audit").json()["items"]}
        return {("export_sealed", old["id"]), ("key_rotated", key["fingerprint"])} <= deeds

    wait_until(audited)


@pytest.mark.parametrize(
    "body",
    [
        {},
        {"route": ROUTE, "check": CHECK},
        {"route": {"from": A, "to": A}},
        {"search": {"collection": "sections", "colour": "red"}},
        {"search": {"collection": "sections", "q": "a\0"}},
        {"search": {"collection": "sections", "where": {"a": 1}}},
    ],
)
def test_a_request_that_cannot_be_answered_is_refused(owner, body):
    assert owner.client.post("/sealed-exports", json=body).status_code == 422


def test_the_commands_seal_rotate_and_verify(register, admin, owner, tmp_path):
    def rinf(*arguments, token=owner.token):
        result = CliRunner().invoke(
            app, list(map(str, arguments)), env={"RINF_URL": register.url, "RINF_TOKEN": token}
        )
        assert result.exit_code == 0, result.output
        return result.stdout

    rinf("seal", "route", A, C, "--with", "by=fastest", "-o", tmp_path)
    rinf("seal", "search", "sections", "--dataset", DATASET, "--where", "1.1.1.1.2.5>=999", "-o", tmp_path)
    fingerprint = (
        rinf("keys", "rotate", token=account(register, Role.ADMINISTRATOR).token).split()[-1].rstrip(".")
    )
    assert fingerprint in rinf("keys", "list").splitlines()[1]
    assert [rinf("verify", file).split()[0] for file in tmp_path.iterdir()] == ["Authentic."] * 6


def test_a_revoked_key_signs_no_more_and_its_seals_say_since_when(register, admin, owner, tmp_path):
    old = issued(owner.client, route=ROUTE)
    file, path = tmp_path / "route.pdf", f"/signing-keys/{old['fingerprint']}/revocation"
    file.write_bytes(file_of(owner.client, old, "pdf"))
    key = admin.post(path).json()
    assert admin.post(path).json() == key
    assert admin.post(f"/signing-keys/{'0' * 64}/revocation").status_code == 404

    result = verified(register, file.read_bytes())
    assert (result["valid"], result["outcome"], result["revoked_at"]) == (
        False,
        "revoked_key",
        key["revoked_at"],
    )
    assert verified(register, file_of(owner.client, issued(owner.client, route=ROUTE), "pdf"))["valid"]
    (tmp_path / "keys.json").write_bytes(admin.get("/signing-keys").content)
    offline = CliRunner().invoke(app, ["verify", str(file), "--keys", str(tmp_path / "keys.json")])
    assert offline.exit_code == 1
    assert f"revoked on {key['revoked_at'][:10]}" in offline.stdout

    def audited():
        return [each["subject"] for each in admin.get("/audit?action=key_revoked").json()["items"]]

    assert wait_until(lambda: audited().count(old["fingerprint"])) == 1


def test_an_eratv_file_is_checked_without_a_token_and_sealed_with_one(register, owner, tmp_path):
    file = tmp_path / "type.xml"
    file.write_text("<VehicleType><Code>4.8.1</Code><Value>14</Value></VehicleType>")
    check = ["check", A, C, "--vehicle", str(file), "--json", "--url", register.url]
    anonymous = CliRunner().invoke(app, check, env={"RINF_TOKEN": None})
    assert json.loads(anonymous.stdout)["verdict"] == "unknown"
    sealed = CliRunner().invoke(app, ["seal", *check, "-o", str(tmp_path)], env={"RINF_TOKEN": owner.token})
    assert json.loads(sealed.stdout)["query"]["vehicle"]["vehicles"][0]["vehicle"]["length_m"] == 14


def test_the_route_book_is_in_running_order_and_names_what_is_absent(admin):
    words = words_of(admin.get("/route-book", params={"from": C, "to": A}).raise_for_status().content)
    book = words.partition("in running order")[2]
    assert book.index(f"{C} · route km 0.000") < book.index(f"{B} · route km 10.000") < book.index("120 km/h")
    for said in ("Gradients not yet available", "Gradients missing", "Against the normal running direction"):
        assert said in book


def test_there_is_no_route_book_from_a_point_to_itself(admin):
    answer = admin.get("/route-book", params={"from": A, "to": A})
    assert (answer.status_code, answer.json()["type"]) == (422, "urn:rinf:problem:same-point")


def test_the_network_statement_sums_and_lists_the_lines(admin):
    words = words_of(admin.get(f"/datasets/{DATASET}/network-statement").raise_for_status().content)
    assert "120 km/h 1 10.000 50.0 %" in words
    assert f"{NAMES[1]} {NAMES[2]} 10.000 1 100 km/h missing" in words


def test_a_network_statement_can_be_of_one_bare_point_or_of_a_lapsed_one(admin):
    name = new_name()
    publish(admin, name, n.dataset(n.point(name, "Alone", valid=("2020-01-01", "2020-12-31"))))
    path = f"/datasets/{name}/network-statement"
    assert "Alone" in words_of(admin.get(path, params={"on": "2020-06-01"}).content)
    assert "last valid on 2020-12-31" in words_of(admin.get(path).content)
