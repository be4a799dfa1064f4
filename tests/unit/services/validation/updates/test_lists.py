import csv
import io
from datetime import date

import pytest

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.differences import compare
from rinf_contracts.differences.views import ChangedElement
from rinf_contracts.network import HEADER_KEY
from rinf_query.api.datasets.templates.rows import COLUMNS, UpdateTemplate
from rinf_validation.datasets.working_copy import load_parts
from tests.harness.builders.vocabulary_3_1 import BASE, SPEED, sparql
from tests.harness.in_memory.dataset_files import as_json, as_xml
from tests.harness.in_memory.updates import Network, errors
from tests.harness.networks import dataset, parameter, railway_line, section, track

AB = ("1", "XTA", "XTB")
GRADIENT = "ILL_GradProfile"
PROFILE = ["+1.0", "+2.0", "+1.0", "+3.0"]


@pytest.fixture
def network():
    profile = [parameter(GRADIENT, each) for each in PROFILE]
    gauges = [parameter("ILL_Gauging", each) for each in ("10", "20", "10")]
    one = track("1", *profile[:2], *gauges, *profile[2:])
    return Network(dataset(*railway_line("XTA", "XTB")[:2], section("XTA", "XTB", one)))


def change(op="set", name=GRADIENT, **rest):
    return {"op": op, "section": {"line": "1", "start": "XTA", "end": "XTB"}, "parameter": name, **rest}


def listed(network, name=GRADIENT, **when):
    return [float(entry.given) for entry in network.entries(AB, name, inside=["1"], **when)]


@pytest.mark.parametrize(
    ("edit", "left", "marks", "words"),
    [
        (change(entry_number=3, value="+9.0"), [1, 2, 9, 3], ([3], [3]), "entry 3 of 4, +1.0 ‰ → +9.0 ‰"),
        (change(entry_number=1, old_value="+1.0", value="+2.0"), [2, 2, 1, 3], ([1], [1]), "entry 1 of 4"),
        (change(old_value="+2.0", value="+9.0"), [1, 9, 1, 3], ([2], [2]), "entry 2 of 4"),
        (change("remove", entry_number=3), [1, 2, 3], ([3], []), "entry 3 of 4, +1.0 ‰ removed"),
        (
            change("add", entry_number=2, value="+3.0"),
            [1, 3, 2, 1, 3],
            ([], [2]),
            "entry 2 of 5, +3.0 ‰ added",
        ),
        (change("add", value="+9.0"), [1, 2, 1, 3, 9], ([], [5]), "entry 5 of 5"),
    ],
)
def test_one_entry_changes_in_its_place_and_is_marked_and_a_revert_restores_it(
    network, edit, left, marks, words
):
    draft = network.update(edit)
    assert listed(network) == left
    ((key, before, after),) = draft.revisions
    view = ChangedElement.of(key, compare(load_parts(before), load_parts(after)), today=date(2026, 1, 1))
    (difference,) = view.differences
    assert (difference.kind, difference.changed_before, difference.changed_after) == ("values", *marks)
    assert words in difference.in_words
    network.update(change(name="IPP_MaxSpeed", value=60))
    network.revert(draft)
    assert listed(network) == [1, 2, 1, 3]


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (change(old_value="+1.0", value="+9.0"), "Say which entry with entry_number. The choices are: 1; 3."),
        (change("remove", value="+1.0"), "Say which entry with entry_number"),
        (
            change(entry_number=2, old_value="+1.0", value="+9.0"),
            "has no entry number 2 with the value '+1.0'",
        ),
        (change(entry_number=5, value="+9.0"), "has no entry number 5"),
        (change("add", entry_number=6, value="+9.0"), "has no entry number 5 for the new one to follow"),
    ],
)
def test_a_change_that_does_not_name_one_entry_of_a_profile_is_rejected(network, edit, cause):
    assert cause in "".join(errors(network.update(edit)).values())


def test_a_gauge_that_is_stated_twice_is_changed_or_removed_as_one(network):
    def names():
        return [entry.name for entry in network.parts(*AB)[0].parts[0].entries]

    order = names()
    network.update(change(name="ILL_Gauging", old_value="10", value="30"))
    assert (listed(network, "ILL_Gauging"), names()) == ([30, 20, 30], order)
    network.update(change("remove", "ILL_Gauging", value="30"))
    assert listed(network, "ILL_Gauging") == [20]


def test_a_dated_edit_changes_one_entry_on_its_days(network):
    network.update(change(entry_number=3, value="+9.0"), effective_from="2030-01-01")
    assert (listed(network), listed(network, on="2030-01-01")) == ([1, 2, 1, 3], [1, 2, 9, 3])


@pytest.mark.parametrize("order", [list, reversed])
def test_a_templates_rows_mean_the_entries_that_they_were_made_from(network, order):
    template = UpdateTemplate(load_catalogue(), 1, ["1.1.1.1.3.6"])
    first, second, third, fourth = template.rows(network.parts(*AB))
    added = [second | {"op": "add", "value": value} for value in ("+7.0", "+8.0")]
    rows = [*order([first | {"op": "remove"}, second | {"value": "+1.0"}, third | {"value": "+5.0"}, fourth])]
    writer = csv.DictWriter(sheet := io.StringIO(), COLUMNS)
    writer.writeheader()
    writer.writerows([*rows, *added])
    assert errors(network.send(sheet.getvalue().encode())) == {}
    assert listed(network) == [1, 7, 8, 5, 3]


def test_triples_about_another_value_leave_a_profile_as_it_is(network):
    subject = f"<{BASE}/tracks/XT/1:XTA:XTB:1> {SPEED}"
    assert errors(network.send(sparql(f"{subject} 100", f"{subject} 80"))) == {}
    assert (listed(network), listed(network, "IPP_MaxSpeed")) == ([1, 2, 1, 3], [80])


@pytest.mark.parametrize("export", [as_xml, as_json])
def test_an_export_keeps_the_order_and_the_equal_entries(network, export):
    network.update(change(entry_number=1, value="+3.0"))
    parts = [part for key, body in network.elements.items() if key != HEADER_KEY for part in load_parts(body)]
    assert listed(Network(export([*parts, *load_parts(network.elements[HEADER_KEY])]))) == [3, 2, 1, 3]
