"""RDF and JSON, through a running register."""

import jsonschema

from tests.harness.builders.vocabulary_3_1 import BASE, FILE, SPEED, sparql
from tests.harness.in_memory.dataset_files import EXAMPLE, read, track_of
from tests.harness.networks import dataset, railway_line
from tests.harness.submitting import accepted, decided, findings, new_name, publish, submit


def test_the_register_finds_its_own_exports_of_any_version_unchanged(register):
    name, ids, admin = new_name(), (new_name(), new_name()), register.admin
    publish(admin, name, dataset(*railway_line(*ids, speed="060")))

    def export(format, **query):
        return admin.get(f"/datasets/{name}/export", params={"format": format, **query})

    for format, media_type in (("turtle", "text/turtle"), ("nt", "application/n-triples")):
        assert export(format).headers["content-type"].startswith(media_type)
        assert submit(admin, name, export(format).content)["status"] == "unchanged"
    status = publish(admin, name, export("ttl").content.replace(b"Speed 60", b"Speed 80; era:bridge true"))

    assert "triple-unplaced" in {finding["rule"] for finding in findings(admin, status)}
    assert submit(admin, name, export("ntriples").content)["status"] == "unchanged"
    assert "era:bridge true" in export("turtle").text
    assert "Speed 60" in export("turtle", version=1).text


def test_the_register_takes_triples_with_the_usual_terms(register):
    client, name = register.admin, new_name()
    publish(client, name, FILE)

    def sent(file, **terms):
        return decided(client, accepted(client, name, file, to="updates", **terms))

    by_own_iri = sparql(f":up {SPEED} 160", f":up {SPEED} 100")
    exported_iri = f"<{BASE}/tracks/{name}/7:XTA:XTB:1>"
    by_exported_iri = sparql(f"{exported_iri} {SPEED} 100", f"{exported_iri} {SPEED} 90")
    assert sent(by_own_iri, dry_run=True)["status"] == "checked"
    first = sent(by_own_iri, comment="Works")
    assert (first["status"], first["comment"]) == ("published", "Works")
    assert sent(by_exported_iri, base_version=1)["status"] == "rejected"
    second = sent(by_exported_iri, base_version=2)
    assert sent(f'{{"revert": "{second["id"]}"}}'.encode())["status"] == "published"
    assert sent(by_exported_iri)["version"] == 5


def test_the_json_export_is_unchanged_and_the_xml_export_says_what_it_lacks(register):
    name, client = new_name(), register.admin
    publish(client, name, EXAMPLE.replace("XJ0000", name).encode())
    exported = client.get(f"/datasets/{name}/export", params={"format": "json"})
    jsonschema.validate(exported.json(), client.get("/schemas/dataset.json").json())
    assert submit(client, name, exported.content)["status"] == "unchanged"
    xml = client.get(f"/datasets/{name}/export")
    assert xml.headers["RINF-Left-Out"] == "connections=1, signals=1, subsets=1, 1.1.1.0.1.1=1"
    assert xml.headers["RINF-Left-Out"] in xml.text.splitlines()[1]
    track = track_of(read(xml.content))
    assert ("ITP_NomGauge", "30") in [(entry.id, entry.value) for entry in track.entries]
    assert not track.parts
