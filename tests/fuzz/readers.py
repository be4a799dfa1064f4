"""Each reader as the register calls it, with its samples and the errors by which it refuses a file."""

import copy
import pickle
from collections.abc import Callable
from functools import cache
from tempfile import SpooledTemporaryFile
from typing import NamedTuple

from fastapi.exceptions import RequestValidationError

from rinf_chassis.http.problems import Problem
from rinf_contracts.events import SubmissionOptions
from rinf_etcs import derivations, rules
from rinf_etcs.balise_list import merge_balise_list
from rinf_etcs.example import example
from rinf_etcs.geometry import TooManyPathsError
from rinf_etcs.layout_file import UnusableFileError, layout_text, read_layout
from rinf_query.api.elements.search.conditions import parse_condition
from rinf_query.api.journeys.vehicles.bodies import read_vehicle
from rinf_validation.datasets.decision import PublishedState, draft_dataset
from rinf_validation.datasets.outcome import Draft, finalise
from rinf_validation.formats.datasets.reader import read_dataset
from rinf_validation.formats.source import UnreadableError
from rinf_validation.formats.updates.reader import read_update
from rinf_validation.formats.wrong_kind import error_as_update
from rinf_validation.rules.submission import unreadable_findings
from tests.fuzz import samples
from tests.harness.in_memory.updates import Network

REFUSALS = (UnreadableError, UnusableFileError, TooManyPathsError, Problem, RequestValidationError)


class Reader(NamedTuple):
    read: Callable[[bytes], object]
    samples: Callable[[], list[bytes]]
    unpacks: bool = False


_network = cache(lambda: Network(samples.NETWORK))
_layout = cache(samples.small_layout)


def _upload(content):
    file = SpooledTemporaryFile()  # noqa: SIM115
    file.write(content)
    return file


def _update(content):
    """Read an update, pass it on as a worker does, and apply it."""
    with _upload(content) as file:
        try:
            pickle.dumps(read_update(file))
        except UnreadableError as error:
            finalise(Draft(unreadable_findings(error_as_update(file, error))), SubmissionOptions())
            raise
    network = copy.copy(_network())
    network.elements = dict(network.elements)
    finalise(network.send(content), SubmissionOptions())


def _dataset(content):
    with _upload(content) as file:
        finalise(draft_dataset(file, PublishedState(), SubmissionOptions()), SubmissionOptions())
        list(read_dataset(file))  # A draft holds a refusal as a finding.


def _checked_layout(content):
    layout = read_layout(content)
    rules.check(layout)
    derivations.derive(layout)
    layout_text(layout).encode()


def _balise_list(content):
    layout_text(merge_balise_list(_layout(), content).layout).encode()


def _condition(content):
    text = content.decode(errors="replace").replace("\0", "")[:1000]
    try:
        parse_condition(text, "tracks")
    except Problem as problem:
        if "is a parameter of a" not in problem.detail:
            raise
        parse_condition(text, "operational-points")


READERS = {
    "json-update": Reader(_update, samples.json_updates, unpacks=True),
    "xml-update": Reader(_update, samples.xml_updates, unpacks=True),
    "rdf-update": Reader(_update, samples.rdf_updates, unpacks=True),
    "rdf-patch": Reader(_update, samples.patches, unpacks=True),
    "portal": Reader(_update, samples.portal_sheets, unpacks=True),
    "csv": Reader(_update, samples.sheets, unpacks=True),
    "workbook": Reader(_update, samples.workbooks, unpacks=True),
    "dataset": Reader(_dataset, samples.datasets, unpacks=True),
    "eratv": Reader(lambda content: read_vehicle(content).model_dump_json(), samples.eratv_exports),
    "layout": Reader(
        _checked_layout, lambda: [layout_text(each).encode() for each in (example(), _layout())]
    ),
    "balise-list": Reader(_balise_list, samples.balise_lists),
    "where": Reader(_condition, samples.conditions),
}


def reader_named(name):
    return READERS[name]
