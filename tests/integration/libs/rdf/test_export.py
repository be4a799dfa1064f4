"""Jena may find in our export only what docs/data-users/shacl.md explains."""

import csv
import subprocess
import sys
from collections import Counter

import pytest

from bench.harness.jena import export_turtle

pytestmark = pytest.mark.long

RETIRED = {
    "minDistConsecutiveAxles": "1.1.1.3.7.3",
    "maxDistEndTrainFirstAxle": "1.1.1.3.7.5",
    "minRimWidth": "1.1.1.3.7.6",
    "minWheelDiameter": "1.1.1.3.7.7",
    "minFlangeThickness": "1.1.1.3.7.8",
    "minFlangeHeight": "1.1.1.3.7.9",
    "maxFlangeHeight": "1.1.1.3.7.10",
    "minAxleLoad": "1.1.1.3.7.11",
    "minAxleLoadVehicleCategory": "1.1.1.3.7.11",
    "tsiCompliantMetalConstruction": "1.1.1.3.7.13",
    "tsiCompliantFerromagneticWheel": "1.1.1.3.7.14",
    "tsiCompliantMaxImpedanceWheelset": "1.1.1.3.7.15.1",
    "maxSandingOutput": "1.1.1.3.7.17",
    "requiredSandingOverride": "1.1.1.3.7.18",
    "flangeLubeRules": "1.1.1.3.7.20",
    "tsiCompliantCompositeBrakeBlocks": "1.1.1.3.7.21",
    "tsiCompliantShuntDevices": "1.1.1.3.7.22",
    "tsiCompliantRSTShuntImpedance": "1.1.1.3.7.23",
}
EXPLAINED = {
    ("lat", "MinInclusive"): ("position-swapped", "1.2.0.0.0.5"),
    ("long", "MaxExclusive"): ("position-swapped", "1.2.0.0.0.5"),
    **{(shape, "MaxCount"): ("parameter-retired", number) for shape, number in RETIRED.items()},
}
"""Each kind of violation in Luxembourg's file, and our finding of the same fault in its XML."""


def test_the_sample_network_breaks_no_shape_but_for_its_fictional_countries(jena, sample_export):
    found = jena.check(sample_export)

    assert {each.shape for each in found} == {"inCountrySKOSOP", "inCountrySKOSNL"}
    assert all("/authority/country/X" in each.message for each in found)


def test_every_violation_in_luxembourg_is_a_fault_that_we_find_in_its_xml(jena, shared_data, tmp_path):
    file, findings = shared_data / "national" / "LU-0082.zip", tmp_path / "findings.csv"
    command = [sys.executable, "-m", "rinf_cli", "validate", file, "--findings", findings]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    with findings.open(encoding="utf-8-sig") as rows:
        ours = Counter((row["rule"], row["parameter"]) for row in csv.DictReader(rows))

    found = jena.check(export_turtle(file, "LU-0082", tmp_path))

    nodes = Counter(kind for kind, _ in {((each.shape, each.component), each.focus) for each in found})
    assert nodes.keys() == EXPLAINED.keys()
    for kind, count in nodes.items():
        assert count <= ours[EXPLAINED[kind]], kind
