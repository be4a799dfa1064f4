"""Static checks of the monitoring profile."""

import json
import re
import shutil
import subprocess

import pytest
import yaml

from rinf_cli.services import SERVICES
from tests.harness.paths import ROOT

FOLDER = ROOT / "deploy/monitoring"
FILES = {file.stem: yaml.safe_load(file.read_text()) for file in FOLDER.glob("*.yml")}
RULES = [rule for group in FILES["alerts"]["groups"] for rule in group["rules"]]
PANELS = json.loads((FOLDER / "dashboard.json").read_text())["panels"]
QUERIES = [target["expr"] for panel in PANELS for target in panel["targets"]]


def test_prometheus_reads_every_service():
    ((targets,),) = [job["static_configs"] for job in FILES["prometheus"]["scrape_configs"]]
    assert set(targets["targets"]) == {f"{name}:8000" for name in SERVICES}


def test_every_address_is_a_container_of_the_profile():
    containers = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    hosts = set(re.findall(r"http://(\w+):", json.dumps(FILES)))
    assert {tuple(containers[host]["profiles"]) for host in hosts} == {("monitoring",)}


def test_the_collector_defines_what_its_pipeline_uses():
    for kind, names in FILES["collector"]["service"]["pipelines"]["traces"].items():
        assert set(names) == set(FILES["collector"][kind])


def test_every_panel_has_a_source():
    sources = {source["uid"] for source in FILES["grafana-sources"]["datasources"]}
    assert {panel["datasource"]["uid"] for panel in PANELS} == sources


def test_the_runbook_has_one_entry_for_each_rule():
    entries = re.findall(r"^### (\w+)$", (ROOT / "docs/operators/monitoring.md").read_text(), re.MULTILINE)
    assert entries == [rule["alert"] for rule in RULES]


def test_every_metric_is_one_that_a_service_defines():
    source = "".join(
        file.read_text() for part in ("libs", "services") for file in (ROOT / part).rglob("*.py")
    )
    defined = set(re.findall(r'"(rinf_\w+?)(?:_total)?"', source))
    asked = " ".join([*QUERIES, *(rule["expr"] for rule in RULES)])
    assert set(re.findall(r"(rinf_\w+?)(?:_total|_bucket)?\b", asked)) <= defined


@pytest.mark.skipif(not shutil.which("promtool"), reason="Needs promtool")
def test_promtool_accepts_the_settings_the_rules_and_the_queries(tmp_path):
    rules = [{"record": f"panel_{number}", "expr": query} for number, query in enumerate(QUERIES)]
    (panels := tmp_path / "panels.yml").write_text(yaml.dump({"groups": [{"name": "all", "rules": rules}]}))
    subprocess.run(["promtool", "check", "config", FOLDER / "prometheus.yml"], check=True)
    subprocess.run(["promtool", "check", "rules", panels], check=True)
