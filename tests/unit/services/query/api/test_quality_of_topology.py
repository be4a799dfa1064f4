from datetime import date

from rinf_query.api.datasets.quality.report_builder import QualityReportBuilder
from tests.harness.builders.track_sample import TrackSample
from tests.harness.in_memory.dataset_files import read


def given_and_missing(sample, number):
    builder = QualityReportBuilder(date(2027, 1, 1))
    for element in read(sample.file()):
        builder.add_element(element)
    [row] = [row for row in builder.report().completeness.parameters if row.number == number]
    return row.given, row.missing


def test_a_track_gives_its_geometry_and_its_connectivity_by_its_linear_elements():
    sample = TrackSample()
    assert given_and_missing(sample, "1.1.1.0.1.1") == given_and_missing(sample, "1.1.1.0.1.2") == (2, 0)

    sample.change("ab", geometry=None)
    assert given_and_missing(sample, "1.1.1.0.1.1") == (1, 1)
    sample.remove("main-bc", "loop-bc", "bc-c")
    assert given_and_missing(sample, "1.1.1.0.1.2") == (1, 1)
