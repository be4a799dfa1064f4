"""Static checks: none of these needs a cluster."""

import re

import pytest
import yaml

from rinf_cli.services import SECRET_READERS, SERVICES, password_variable
from rinf_gateway.upstreams import GATEWAY
from scripts.reference.settings import settings_by_reader
from tests.harness.paths import ROOT

FOLDER = ROOT / "deploy/kubernetes"
KUSTOMIZATION = yaml.safe_load((FOLDER / "kustomization.yaml").read_text())
OBJECTS = {
    (each["kind"], each["metadata"]["name"]): each["spec"]
    for file in KUSTOMIZATION["resources"]
    for each in yaml.safe_load_all((FOLDER / file).read_text())
}
PATCH = KUSTOMIZATION["patches"][0]
POD = yaml.safe_load((FOLDER / PATCH["path"]).read_text())["spec"]["template"]["spec"]
(SHARED,) = POD["containers"]


def test_the_objects_are_the_services_and_no_secret():
    services = {(kind, name) for kind in ("Service", "StatefulSet") for name in SERVICES}
    assert set(OBJECTS) == {*services, ("Job", "roles")}
    assert "secretGenerator" not in KUSTOMIZATION


@pytest.mark.parametrize("name", SERVICES)
def test_a_service_runs_where_the_gateway_looks_for_it(name):
    service, pods = OBJECTS["Service", name], OBJECTS["StatefulSet", name]
    (container,) = pods["template"]["spec"]["containers"]
    assert service["selector"] == pods["selector"]["matchLabels"] == pods["template"]["metadata"]["labels"]
    assert service["ports"] == [{"name": "http", "port": 8000, "targetPort": SHARED["ports"][0]["name"]}]
    assert (container["name"], container["args"]) == (SHARED["name"], ["serve", name, "--host", "0.0.0.0"])
    assert container["resources"]["requests"]["cpu"] and container["resources"]["limits"]["memory"]


@pytest.mark.parametrize("name", SERVICES)
def test_a_pod_is_given_only_the_secrets_that_it_uses(name):
    (container,) = OBJECTS["StatefulSet", name]["template"]["spec"]["containers"]
    assert container["envFrom"] == [{"configMapRef": {"name": "rinf-settings"}}]
    variables = [each for each in [*container.get("env", []), *SHARED["env"]] if "valueFrom" in each]
    given = {
        (each["name"], source["name"], source["key"], source.get("optional", False))
        for each in variables
        if (source := each["valueFrom"].get("secretKeyRef"))
    }
    used = {(key, "rinf-secrets", key, True) for key, readers in SECRET_READERS.items() if name in readers}
    if name != GATEWAY:
        used.add((password_variable(name), "rinf-roles", password_variable(name), False))
    assert given == used


def test_the_job_sets_up_the_roles_under_the_restrictions_of_the_services():
    pod = OBJECTS["Job", "roles"]["template"]["spec"]
    (container,) = pod["containers"]
    assert (container["args"], container["envFrom"]) == (["roles"], [{"secretRef": {"name": "rinf-roles"}}])
    assert pod["securityContext"] == POD["securityContext"]
    assert (container["image"], container["securityContext"]) == (SHARED["image"], SHARED["securityContext"])


def test_every_pod_is_probed_has_no_root_and_keeps_its_name():
    assert PATCH["target"] == {"kind": "StatefulSet"}
    assert SHARED["livenessProbe"]["httpGet"]["path"] == "/healthz"
    assert SHARED["readinessProbe"]["httpGet"]["path"] == "/healthz"
    assert POD["securityContext"]["runAsNonRoot"]
    identity = {"name": "RINF_INSTANCE_ID", "valueFrom": {"fieldRef": {"fieldPath": "metadata.name"}}}
    assert identity in SHARED["env"]


def test_every_variable_is_a_real_setting():
    settings = {name for rows in settings_by_reader().values() for name, _, _ in rows}
    assert {
        name for file in FOLDER.iterdir() for name in re.findall(r"RINF_\w+", file.read_text())
    } <= settings
