"""The undertakings' worked example, on the real Czech network and a real ERATV export."""

import json
import shutil

import pytest

from tests.e2e.docs.runner import run_examples
from tests.harness.doc_pages import Page
from tests.harness.paths import ROOT
from tests.harness.processes import frozen_process
from tests.harness.register import LIGHT, Register


@pytest.mark.skipif(not shutil.which("jq"), reason="Needs jq")
def test_the_guide_takes_a_real_locomotive_from_praha_to_brno_to_a_sealed_decision(
    servers, shared_data, tmp_path
):
    files = {
        "CZ.zip": shared_data / "national/CZ.zip",
        "locomotive.xml": next(shared_data.glob("vehicle-types/*.xml")),
    }
    # The guide asks no SPARQL query, and filling the store would take as long as all the rest.
    with (
        Register(servers, tmp_path / "register", env=LIGHT) as register,
        frozen_process(register.pid_of("sparql")),
    ):
        variables = {"RINF_URL": register.url, "RINF_TOKEN": register.token}
        run_examples(Page(ROOT / "docs/undertakings/decisions.md"), tmp_path, variables, real_files=files)

    sealed = json.loads(next(tmp_path.glob("reader/sealed/*.json")).read_bytes())
    assert (sealed["verdict"], sealed["result"]["route"]["length_km"]) == ("restricted", 261.7)
    assert sealed["signed_off_by"]
    assert {each["row"] for each in sealed["assessments"]} >= {2, 7, 9, 13}
    assert "Run with one locomotive." in [
        each["text"] for each in sealed["result"]["next_steps"]["conditions"]
    ]
