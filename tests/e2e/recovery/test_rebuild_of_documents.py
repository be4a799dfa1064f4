"""Documents, their withdrawals and the findings about them come back from the log alone."""

import pytest

from tests.harness.accounts import sql
from tests.harness.commands import rebuild
from tests.harness.networks import dataset, parameter, point, section, track
from tests.harness.register import Register
from tests.harness.submitting import publish
from tests.harness.waiting import wait_until

TABLES = {
    "validation": "SELECT * FROM validation.documents ORDER BY key",
    "archive": "SELECT * FROM archive.document_versions ORDER BY key, language, version",
    "projection": "SELECT * FROM projection.standing_findings ORDER BY identity, rule",
    "history": "SELECT * FROM history.standing_findings ORDER BY identity, rule, known_from",
}


@pytest.mark.long
def test_a_rebuild_gives_the_same_documents_and_findings(servers, tmp_path):
    tracks = [track(name, parameter("IPP_StructureCheckDocRef", f"{name}.pdf")) for name in "abc"]
    with Register(servers, tmp_path) as register:
        client, path = register.admin, "/datasets/XT/documents"
        publish(client, "XT", dataset(point("A"), point("B", km=10), section("A", "B", *tracks)))
        for name in "abc":
            client.post(path, params={"reference": f"{name}.pdf", "language": ["en", "cs"]}, content=name)
        client.delete(path, params={"reference": "a.pdf"}).raise_for_status()
        client.delete(path, params={"reference": "b.pdf", "language": "cs"}).raise_for_status()
        wait_until(
            lambda: len([row for row in sql(register, TABLES["history"]) if "lacks" in row["rule"]]) == 1
        )
        held = [(row["key"], row["languages"]) for row in sql(register, TABLES["validation"])]
        assert held == [("b.pdf", ["en"]), ("c.pdf", ["cs", "en"])]
        for schema, query in TABLES.items():
            before = sql(register, query)
            rebuild(register, schema)
            assert sql(register, query) == before
