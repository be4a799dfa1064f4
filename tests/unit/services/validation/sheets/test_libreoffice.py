"""Sheets as LibreOffice 7.4 saved them. scripts/resave_sheets.py makes them again."""

from pathlib import Path

import pytest

from tests.harness.builders.awkward_ids import LINE, TRACKS, awkward_network
from tests.harness.in_memory.updates import Network, errors

SAVED = Path(__file__).with_name("saved")


def saved(prefix):
    return pytest.mark.parametrize("file", sorted(SAVED.glob(f"{prefix}*")), ids=lambda file: file.name)


def speed(network, track, on="2030-01-01"):
    (entry,) = network.entries((LINE, "XT00001", "XT00002"), "IPP_MaxSpeed", inside=[track], on=on)
    return int(entry.value)


@saved("untouched")
def test_an_untouched_template_changes_nothing(file):
    draft = Network(awkward_network()).send(file.read_bytes())
    assert (errors(draft), draft.revisions) == ({}, [])


@saved("edited")
def test_each_edit_reaches_its_own_track_whatever_became_of_the_id(file):
    network = Network(awkward_network())
    assert errors(network.send(file.read_bytes())) == {}
    assert [speed(network, track) for track in (*TRACKS, "9")] == [10, 20, 30, 40, 50, 60, 70, 100]


@saved("serial")
def test_a_serial_date_counts_from_the_day_that_its_workbook_states(file):
    network = Network(awkward_network())
    assert errors(network.send(file.read_bytes())) == {}
    days = ("2041-02-28", "2041-03-01", "2041-03-31", "2041-04-01")
    assert [speed(network, "2.0", on) for on in days] == [100, 60, 60, 100]
