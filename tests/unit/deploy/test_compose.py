"""Static checks: none of these needs or starts Docker."""

import re
import shlex
import tomllib
from graphlib import TopologicalSorter

import pytest
import yaml
from pydantic import SecretStr
from typer.main import get_group

from rinf_chassis.settings import Settings
from rinf_cli.local.kafka.lock_file import ROOTS
from rinf_cli.main import app
from rinf_cli.services import SECRET_READERS, SERVICES, password_variable
from rinf_gateway.upstreams import GATEWAY
from scripts.reference.settings import settings_by_reader
from tests.harness.paths import ROOT

TEXT = (ROOT / "docker-compose.yml").read_text()
COMPOSE = yaml.safe_load(TEXT)
CONTAINERS = COMPOSE["services"]
DOCKERFILE = (ROOT / "deploy/Dockerfile").read_text()
EXAMPLE = dict(re.findall(r"^(\w+)=(.*)$", (ROOT / ".env.example").read_text(), re.MULTILINE))
MONITORING = {name for name, container in CONTAINERS.items() if container.get("profiles") == ["monitoring"]}
SETTINGS = {name: default for rows in settings_by_reader().values() for name, default, _ in rows}


def test_the_containers_built_here_are_the_services():
    assert {name for name, container in CONTAINERS.items() if "build" in container} == {*SERVICES, "admin"}


@pytest.mark.parametrize("name", SERVICES)
def test_a_container_serves_its_service_where_the_gateway_looks_for_it(name):
    command, *arguments = shlex.split(CONTAINERS[name]["command"])
    parsed = get_group(app).commands[command].make_context(command, arguments).params
    assert (command, parsed) == ("serve", {"service": name, "host": "0.0.0.0", "port": 8000})
    assert 'ENTRYPOINT ["rinf"]' in DOCKERFILE


@pytest.mark.parametrize("name", [name for name in SERVICES if name != GATEWAY])
def test_a_service_is_given_the_settings_that_it_requires(name):
    required = {variable for variable, default in SETTINGS.items() if default == "required"}
    assert required <= set(CONTAINERS[name]["environment"])


def test_every_variable_of_the_register_is_a_real_setting():
    assert set(re.findall(r"RINF_\w+", TEXT + (ROOT / ".env.example").read_text())) <= set(SETTINGS)


def test_any_setting_in_the_env_file_reaches_every_service():
    assert {CONTAINERS[name]["env_file"] for name in SERVICES} == {".env"}


def test_the_example_lists_exactly_the_variables_that_compose_reads():
    assert set(re.findall(r"\$\{(\w+)", TEXT)) == set(EXAMPLE)


def test_no_password_or_token_has_a_default():
    for container in CONTAINERS.values():
        for name, value in container.get("environment", {}).items():
            if re.search("PASSWORD|TOKEN|SECRET", name) and value:
                demanded = re.fullmatch(r"\$\{(\w+):(\?.+|-)\}", value)
                assert demanded and EXAMPLE[demanded[1]] == "", name


def secrets_in(container):
    """The secrets of a full .env that reach the container, whole or through a reference."""
    secrets = {name for name in EXAMPLE if re.search("PASSWORD|TOKEN|SECRET", name)}
    environment = {name: f"${{{name}}}" for name in secrets} | CONTAINERS[container]["environment"]
    return secrets & set(re.findall(r"\$\{(\w+)", " ".join(environment.values())))


@pytest.mark.parametrize("name", SERVICES)
def test_a_service_is_given_only_the_secrets_that_it_uses(name):
    used = {secret for secret, readers in SECRET_READERS.items() if name in readers}
    assert secrets_in(name) == (used if name == GATEWAY else {*used, password_variable(name)})


def test_every_secret_setting_has_its_readers_listed():
    def secret_fields(model):
        own = {
            name for name, field in model.model_fields.items() if SecretStr.__name__ in str(field.annotation)
        }
        return own.union(*map(secret_fields, model.__subclasses__()))

    assert {f"RINF_{name.upper()}" for name in secret_fields(Settings)} == {
        *SECRET_READERS,
        "RINF_DATABASE_URL",
    }


def test_the_roles_are_set_up_before_any_service_that_needs_one():
    backends = SERVICES.keys() - {GATEWAY}
    assert CONTAINERS["admin"]["command"] == "roles"
    assert secrets_in("admin") >= {"POSTGRES_PASSWORD", *map(password_variable, backends)}
    waits = {CONTAINERS[name]["depends_on"]["admin"]["condition"] for name in backends}
    assert waits == {"service_completed_successfully"}


def test_dependencies_exist_can_become_healthy_and_form_no_cycle():
    graph = {name: container.get("depends_on", {}) for name, container in CONTAINERS.items()}
    assert set(TopologicalSorter(graph).static_order()) == set(CONTAINERS)
    assert all(CONTAINERS[name]["healthcheck"]["test"] for name in CONTAINERS.keys() - MONITORING - {"admin"})


def test_volumes_and_files_exist():
    mounted = {
        each.split(":")[0] for container in CONTAINERS.values() for each in container.get("volumes", [])
    }
    files = {source for source in mounted if source.startswith(".")}
    assert mounted - files == set(COMPOSE["volumes"])
    files |= {CONTAINERS[name]["build"]["dockerfile"] for name in SERVICES}
    assert [file for file in files if not (ROOT / file).exists()] == []


def test_only_the_proxy_is_published_and_it_leads_to_the_gateway():
    assert {name for name, container in CONTAINERS.items() if "ports" in container} - MONITORING == {"proxy"}
    assert all(
        port.startswith("127.0.0.1:") for name in MONITORING for port in CONTAINERS[name].get("ports", [])
    )
    (published,) = CONTAINERS["proxy"]["ports"]
    nginx = (ROOT / "deploy/nginx.conf").read_text()
    assert f"listen {published.rpartition(':')[2]};" in nginx
    assert f"http://{GATEWAY}:8000;" in nginx


def test_kafka_is_the_tested_version_and_keeps_what_it_acknowledges():
    kafka = CONTAINERS["kafka"]
    assert kafka["image"].partition(":")[2] in str(ROOTS)
    assert kafka["environment"]["KAFKA_LOG_FLUSH_INTERVAL_MESSAGES"] == "1"
    assert kafka["environment"]["KAFKA_LOG_RETENTION_MS"] == "-1"
    assert f"kafka:{kafka['environment']['KAFKA_LOG_DIRS']}" in kafka["volumes"]


def test_the_image_does_not_run_as_root():
    assert re.search(r"^USER [1-9]\d*$", DOCKERFILE.rpartition("\nFROM ")[2], re.MULTILINE)


def test_the_build_context_holds_what_the_wheel_is_built_from():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    needed = {
        package.split("/")[0] for package in project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    }
    needed |= {"pyproject.toml", "constraints.txt", project["project"]["readme"]}
    needed |= {"web", project["tool"]["hatch"]["build"]["targets"]["wheel"]["hooks"]["custom"]["path"]}
    assert needed <= set(re.findall(r"^!(.+)$", (ROOT / ".dockerignore").read_text(), re.MULTILINE))


def test_the_proxy_refuses_every_path_that_the_gateway_may_take_for_its_open_metrics():
    nginx = (ROOT / "deploy/nginx.conf").read_text()
    assert re.search(r"^\s*location /metrics \{\s*return 404;", nginx, re.MULTILINE)
