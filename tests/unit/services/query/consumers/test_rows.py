import pickle
from io import BytesIO
from types import SimpleNamespace

from rinf_contracts.differences import compare
from rinf_contracts.events import SubmissionOptions, SubmissionPublished
from rinf_contracts.parcels import unpack
from rinf_contracts.records import ElementChange, decode_parts, read_records
from rinf_query.consumers.rows import rows_of
from rinf_query.tables.history.change_rows import changes_in
from rinf_validation.datasets.decision import PublishedState, draft_dataset
from rinf_validation.datasets.outcome import finalise
from tests.harness.networks import dataset, point, railway_line

OPTIONS = SubmissionOptions(allow_withdrawals=True)
TWO_PERIODS = [point("XTP", valid=("2020-01-01", "2021-01-01")), point("XTP", valid=("2022-01-01",))]


def drafted(file, elements=None):
    return draft_dataset(BytesIO(file), PublishedState(elements or {}), OPTIONS)


def records(draft):
    outcome = finalise(draft, OPTIONS)
    return b"".join(unpack(outcome.parcel, outcome.chunks))


def test_history_tells_of_added_and_withdrawn_elements_what_a_full_comparison_does():
    first = drafted(dataset(TWO_PERIODS[0], *railway_line("XTA", "XTB"), TWO_PERIODS[1]))
    published = {key: after for key, _, after in first.revisions}
    second = drafted(dataset(*railway_line("XTA", "XTB", "XTC", speed=120)), published)
    batch = records(first) + records(second)
    changes = [record for record in read_records([batch]) if isinstance(record, ElementChange)]

    assert {change.change for change in changes} == {"added", "changed", "withdrawn"}
    assert [len(decode_parts(change.before)) for change in changes if change.change == "withdrawn"] == [2]
    assert [row.read() for row in changes_in(batch)] == [
        compare(decode_parts(change.before), decode_parts(change.after)) for change in changes
    ]


def test_rows_come_back_from_a_worker_with_their_names():
    submission = SimpleNamespace(dataset="XT", kind="dataset")
    decision = SubmissionPublished.model_construct(submission=submission, version=1)
    rows = rows_of(decision, records(drafted(dataset(*TWO_PERIODS, *railway_line("XTA", "XTB")))))

    assert all([rows.elements, rows.search_rows, rows.facts, rows.standing])
    assert repr(pickle.loads(pickle.dumps(rows))) == repr(rows)
