"""A network whose IDs spreadsheets turn into numbers and dates, and sheets that edit it."""

import csv
import io

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.network import Kind
from rinf_query.api.datasets.templates.rows import COLUMNS, UpdateTemplate, write_rows
from rinf_validation.datasets.working_copy import load_parts
from tests.harness.networks import dataset, point, section, track

LINE = "007"
TRACKS = ("1", "01", "2.0", "3.10", "4E3", "5/6", "08")


def awkward_network(tracks=TRACKS, line=LINE):
    ends = point("XT00001", line=line), point("XT00002", at=(50.085, 14.0), km=10, line=line)
    later = track("9", valid=(None, "2039-12-31")), track("9", speed=120, valid=("2040-01-01",))
    return dataset(*ends, section("XT00001", "XT00002", *map(track, tracks), *later, line=line))


def template_of(network, format):
    template = UpdateTemplate(load_catalogue(), 1, format=format)
    elements = (load_parts(body) for key, body in network.elements.items() if key.kind is not Kind.HEADER)
    return b"".join(write_rows((row for each in elements for row in template.rows(each)), COLUMNS, format))


def with_new_speeds(template):
    """The CSV template, in which each of TRACKS gets a speed of its own: 10, 20 and so on."""
    rows = list(csv.DictReader(io.StringIO(template.decode("utf-8-sig"))))
    for row in rows:
        if row["parameter"] == "1.1.1.1.2.5" and (id := row["track"].lstrip("'")) in TRACKS:
            row["value"] = str(10 * (TRACKS.index(id) + 1))
    file = io.StringIO()
    writer = csv.DictWriter(file, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return file.getvalue().encode()
