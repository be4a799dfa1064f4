import io
from collections import Counter
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from rinf_cli.commands.managers.sample import sample
from rinf_cli.sample import generate
from rinf_contracts.network import TOPOLOGY_KINDS, Kind, key_of
from rinf_contracts.topology.references import references_of
from rinf_topology.network import TrackNetwork
from rinf_validation.formats.datasets.reader import read_dataset
from rinf_validation.rules.runner import RuleRunner
from tests.harness.in_memory.rdf import read

TRACKS = (Kind.SECTION_TRACK, Kind.POINT_TRACK, Kind.SIDING)


def written(country):
    file = io.BytesIO()
    country.write_with_topology(file)
    return file.getvalue()


@pytest.fixture(scope="module")
def country():
    return generate(size=240, countries=2)[1]


@pytest.fixture(scope="module")
def elements(country):
    return read(written(country))


@pytest.mark.parametrize(("size", "seed"), [(7, 1), (40, 2), (150, 3)])
def test_the_sample_has_no_findings(size, seed):
    runner = RuleRunner()
    for located in read_dataset(io.BytesIO(written(generate(size=size, seed=seed, countries=1)[0]))):
        runner.add_element(located)
    assert [(group.message, group.occurrences[0]) for group in runner.finish(()).groups()] == []


def test_it_has_the_points_sections_and_parameters_of_the_xml(country, elements):
    def parameters(parts):
        return Counter(
            (key_of(element), part.identity(), entry)
            for element in parts
            if element.kind not in TOPOLOGY_KINDS
            for part in element.walk()
            if "signal" not in part.kind
            for entry in part.entries
            if entry.tag != "NetReference"
        )

    assert parameters(elements) == parameters(read(country.xml()))


def test_each_linear_element_lies_under_one_track(elements):
    network = TrackNetwork.of(elements)
    tracks = (part for element in elements for part in element.walk() if part.kind in TRACKS)
    covered = Counter(
        s.element for track in tracks for each in references_of(track) for s in network.stretches(each)
    )
    assert covered == dict.fromkeys(network.elements, 1)


def test_the_option_writes_the_same_json_each_time(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    app = typer.Typer(rich_markup_mode=None)
    app.command()(sample)
    CliRunner().invoke(app, "--size 20 --topology --output network")
    refused = CliRunner().invoke(app, "--topology --output a.xml")
    assert Path("network/XA.json").read_bytes() == written(generate(size=20)[0])
    assert "must end in .json, .gz, .zip" in refused.stderr
