import pytest

from bench.harness.era_shapes import VOCABULARY
from bench.harness.jena import Jena, export_turtle
from rinf_cli.sample import generate


@pytest.fixture(scope="session")
def jena(tmp_path_factory):
    if not VOCABULARY.is_dir():
        pytest.skip("ERA's shapes are not in ../shared/reference")
    return Jena.for_3_0(tmp_path_factory.mktemp("jena"))


@pytest.fixture(scope="session")
def sample_export(jena, tmp_path_factory):
    """The four countries of the demo, as one Turtle file."""
    folder = tmp_path_factory.mktemp("sample")
    with (folder / "all.ttl").open("wb") as together:
        for country in generate(size=600, countries=4):
            (folder / "sample.xml").write_bytes(country.xml())
            together.write(export_turtle(folder / "sample.xml", country.code, folder).read_bytes())
    return folder / "all.ttl"
