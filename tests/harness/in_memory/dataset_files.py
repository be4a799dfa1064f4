"""Reads and writes whole datasets in memory."""

import io
import json
import re

from rinf_contracts.network import Kind
from rinf_query.api.datasets.exports.rinf_json import write_json
from rinf_query.api.datasets.exports.rinf_xml import write_xml
from rinf_validation.formats.datasets.reader import read_dataset
from tests.harness.paths import ROOT

_MANUAL = (ROOT / "docs/managers/formats.md").read_text("utf-8")
EXAMPLE = re.search(r"<<'END'\n(.*?)END\n", _MANUAL, re.DOTALL)[1]


def example():
    return json.loads(EXAMPLE)


def read(file):
    file = json.dumps(file, indent=1) if isinstance(file, dict) else file
    file = file.encode() if isinstance(file, str) else file
    return [located.element for located in read_dataset(io.BytesIO(file))]


def as_json(parts):
    return b"".join(write_json(parts[-1], sorted(parts[:-1], key=lambda part: part.kind)))


def as_xml(parts):
    return b"".join(write_xml(parts[-1], parts[:-1]))


def track_of(parts):
    return next(part for part in parts if part.kind is Kind.SECTION).parts[0]
