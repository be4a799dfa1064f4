from datetime import UTC, date, datetime
from uuid import uuid4

import pytest

from rinf_contracts.summaries import Counts
from rinf_query.api.datasets.quality.report import Completeness
from rinf_query.api.reports.sealed_exports.datasets.certificate import (
    Certificate,
    CertificateRequest,
    gaps_in,
)
from rinf_query.api.reports.sealed_exports.datasets.certificate_content import CertificateContent
from rinf_query.api.reports.sealed_exports.datasets.lineage import Lineage, SourceFile

NOW = datetime(2026, 3, 10, 9, 30, tzinfo=UTC)


@pytest.mark.parametrize(
    ("query", "on", "instant"),
    [
        ({}, "2026-03-10", "2026-03-10T09:30Z"),
        ({"on": "2026-03-10"}, "2026-03-10", "2026-03-10T09:30Z"),
        ({"on": "2026-03-01"}, "2026-03-01", "2026-03-01T23:59:59.999999Z"),
        ({"known_at": "2026-03-01T00:30+01:00"}, "2026-02-28", "2026-02-28T23:30Z"),
        ({"on": "2024-06-01", "known_at": "2026-03-10"}, "2024-06-01", "2026-03-10T09:30Z"),
    ],
)
def test_a_certificate_is_of_the_end_of_its_day_and_never_of_a_time_to_come(query, on, instant):
    moment = CertificateRequest(dataset="XA", **query).moment_at(NOW)
    assert (moment.on, moment.known_at) == (date.fromisoformat(on), datetime.fromisoformat(instant))


def source(version, sha256="a" * 64):
    return SourceFile(
        version=version,
        kind="update" if version > 1 else "dataset",
        published_at=NOW,
        submission=uuid4(),
        organisation="Valley Rail",
        approved=False,
        comment=None,
        sha256=sha256,
        size=1,
    )


def stated(later=(), unlisted=0, **fields):
    files = Lineage(
        full_file=source(1), merged_updates=[], later_updates=list(later), unlisted_updates=unlisted
    )
    certificate = Certificate(
        dataset="XA",
        version=9,
        known_at=NOW,
        on=NOW.date(),
        published_at=NOW,
        superseded_at=None,
        first_version_of_day=7,
        counts=Counts(),
        files=files,
        **fields,
    )
    certificate.not_known = gaps_in(certificate)
    return " ".join(value for _, value in CertificateContent(certificate).tables()[0].rows)


@pytest.mark.parametrize(
    ("share", "overdue", "printed"), [(1.0, 1, "99.9 %"), (1.0, 0, "100.0 %"), (0.29, 71, "29.0 %")]
)
def test_only_a_dataset_with_nothing_overdue_reads_as_complete(share, overdue, printed):
    assert printed in stated(completeness=Completeness(share_of_due=share, overdue=overdue, parameters=[]))


def test_a_certificate_says_what_it_leaves_out_and_what_else_was_in_force_that_day():
    words = stated(later=[source(8, sha256=None), source(9)], unlisted=6)
    assert "Published after it: 8" in words
    assert "The first 6 updates after the full file are not listed" in words
    assert "The hash of 1 of the files is not known" in words
    assert "Versions 7 to 8 were in force earlier on 2026-03-10" in words
